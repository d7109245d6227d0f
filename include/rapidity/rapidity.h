/* Rapidity: special relativistic hydrodynamics with hybrid WENO schemes. This header includes the whole API.
 */
#ifndef RAPIDITY_RAPIDITY_H
#define RAPIDITY_RAPIDITY_H

#include <rapidity/analysis.h>
#include <rapidity/case.h>
#include <rapidity/devices.h>
#include <rapidity/divergence.h>
#include <rapidity/run.h>
#include <rapidity/snapshot.h>
#include <rapidity/solver.h>

#endif
