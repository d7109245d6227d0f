/* The table that describes each setting once. Case files, --set, snapshots and `check` all go through it. */
#ifndef RAPIDITY_SETTINGS_KEYS_H
#define RAPIDITY_SETTINGS_KEYS_H

#include <rapidity/settings.h>

/* The key of this name, in any letter case; NULL if there is none. */
const rap_key *key_find(const char *name);

/* Fails with a message that names the key that was probably meant. */
rap_status key_unknown(const char *name, rap_error *error);

/* The index of the choice that the settings hold, or -1 if they hold none of them. */
int key_chosen(const rap_key *key, const rap_settings *settings);

/* From "x_min" to "z_max". */
const char *key_side_name(rap_side side);

#endif
