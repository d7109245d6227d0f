/* Tells whether a Lua function has changed anything that it can see. */
#ifndef RAPIDITY_CASE_FINGERPRINT_H
#define RAPIDITY_CASE_FINGERPRINT_H

#include "case/sandbox.h"

/* A hash of all that a function in the registry can reach: its upvalues, the globals, and the tables and
 * functions in those. Only hashes of one sandbox can be compared. Returns false if the sandbox's limits do
 * not allow one. */
bool fingerprint_take(Sandbox *sandbox, int function, uint64_t *hash);

#endif
