/* `rapidity cases`: lists the shipped cases. */
#include "cli/cli.h"

#include <stdlib.h>
#include <string.h>

/* A case describes itself in the comment on its first line. */
static Phrase describe(const char *path) {
    Phrase line = {""}, description = {""};
    FILE *file = path ? fopen(path, "re") : NULL;
    if (file && fgets(line.text, sizeof line.text, file) && strncmp(line.text, "--", 2) == 0) {
        const char *text = line.text + strspn(line.text, "- ");
        memcpy(description.text, text, strcspn(text, "\r\n"));
    }
    if (file)
        (void)fclose(file);
    return description;
}

static rap_status list_cases(const Arguments *arguments, rap_error *error) {
    char **names = shipped_cases();
    if (!names || !*names) {
        shipped_free(names);
        return FAIL(error, RAP_IO_ERROR,
                    "the shipped cases are not in ../share/rapidity/cases beside the program");
    }
    cJSON *report = arguments->json ? cJSON_CreateObject() : NULL,
          *list = cJSON_AddArrayToObject(report, "cases");
    for (char **name = names; *name; name++) {
        char *path = shipped_case_path(*name);
        if (arguments->json) {
            cJSON *entry = json_object(list, NULL);
            json_string(entry, "name", *name);
            json_string(entry, "description", describe(path).text);
            json_string(entry, "path", path);
        } else {
            printf("%-21s %s\n", *name, describe(path).text);
        }
        free(path);
    }
    shipped_free(names);
    if (arguments->json)
        return print_json(report, error);
    char *folder = shipped_path("cases");
    (void)fflush(stdout);
    if (folder)
        fprintf(stderr, "\nRun one with 'rapidity run NAME', or copy it from %s\n", folder);
    free(folder);
    return RAP_OK;
}

const Command cases_command = {
    .name = "cases",
    .operands = "",
    .summary = "List the shipped cases",
    .shared_flags = FLAG_JSON,
    .run = list_cases,
};
