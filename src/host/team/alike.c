/* Compares hashes of what the ranks hold with the first rank's. */
#include "team/alike.h"

#include "support/error.h"
#include "team/team.h"

#include <limits.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* FNV-1a's step. The closing zero counts, so that texts do not run into each other. */
static uint64_t hash_text(uint64_t hash, const char *text) {
    const uint64_t prime = 0x100000001b3U;
    for (size_t n = 0, size = text ? strlen(text) + 1 : 0; n < size; n++)
        hash = (hash ^ (unsigned char)text[n]) * prime;
    return (hash + 1) * prime;
}

static bool is_as_first(rap_team *team, uint64_t own) {
    uint64_t first = own;
    team_broadcast(team, &first, sizeof first, 0);
    return first == own;
}

static rap_status verdict(rap_team *team, bool alike, const char *what, rap_error *error) {
    const rap_status status =
        alike
            ? RAP_OK
            : FAIL(
                  error, RAP_BAD_INPUT,
                  "ranks 0 and %d have different %s, but they share one run: give all ranks the same, or set "
                  "RAPIDITY_MPI=0 for independent runs",
                  rap_team_rank(team), what);
    return rap_team_agree(team, status, error);
}

rap_status alike_texts(rap_team *team, const char *const *texts, int count, const char *what,
                       rap_error *error) {
    uint64_t hash = 0;
    for (int n = 0; team && n < count; n++)
        hash = hash_text(hash, texts[n]);
    return verdict(team, is_as_first(team, hash), what, error);
}

rap_status alike_overrides(rap_team *team, const char *const *overrides, int count, rap_error *error) {
    static const char own[] = "gpu.device";
    uint64_t hash = 0;
    for (int n = 0; team && n < count; n++)
        hash = hash_text(hash, strncasecmp(overrides[n], own, strlen(own)) == 0 ? own : overrides[n]);
    return verdict(team, is_as_first(team, hash), "overrides", error);
}

/* Nodes may mount one folder under different names, or number its inode differently, so either will do. */
static bool works_where_first_does(rap_team *team) {
    char name[PATH_MAX];
    struct stat about;
    const bool same_name = is_as_first(team, hash_text(0, getcwd(name, sizeof name)));
    const bool same_inode = is_as_first(team, stat(".", &about) == 0 ? about.st_ino : 0);
    return same_name || same_inode;
}

rap_status alike_path(rap_team *team, const char *path, const char *what, rap_error *error) {
    TRY(alike_texts(team, &path, 1, what, error));
    if (!team || !path || path[0] == '/')
        return RAP_OK;
    return verdict(team, works_where_first_does(team), "working folders", error);
}
