/* The words of other codes, such as PLUTO and Athena++, and what to write here in their place. They are never
 * accepted as input, since their conventions differ from ours: they only make a refusal helpful. */
#ifndef RAPIDITY_SUPPORT_FOREIGN_H
#define RAPIDITY_SUPPORT_FOREIGN_H

/* The end of a message about `typed`, or NULL if the word is not known in that place. The place is "state",
 * "command", "option", or the name of the key that was given `typed` as its value. */
const char *foreign_advice(const char *place, const char *typed);

/* The same for the name of a key, with or without its section. */
const char *foreign_key_advice(const char *name);

#endif
