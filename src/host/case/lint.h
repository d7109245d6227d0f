/* Mistakes that Lua would accept in silence, or report without their cause. */
#ifndef RAPIDITY_CASE_LINT_H
#define RAPIDITY_CASE_LINT_H

#include <rapidity/status.h>

/* Refuses decimal commas, keys given twice and the syntax of other languages. Like Lua's own messages in the
 * sandbox, the message begins with ":LINE: ". */
rap_status lint_text(const char *text, rap_error *error);

#endif
