/* A benchmark's tables, printed and kept in its report. */
#include "cli/bench/bench.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Table table_start(const Bench *bench, const char *key, const char *title, const Column *columns) {
    return (Table){bench, columns, title, cJSON_AddArrayToObject(bench->report, key)};
}

cJSON *table_add_row(const Table *table) {
    return json_object(table->rows, NULL);
}

/* The report holds numbers as their exact text. */
static void print_entry(const Column *column, const cJSON *item) {
    const char *text = item ? item->valuestring : NULL;
    if (column->style == 's')
        printf("%-*s ", column->width, text ? text : "-");
    else if (!cJSON_IsRaw(item) || !text)
        printf("%*s ", column->width, "-");
    else if (column->style == '%')
        printf("%*.*f%% ", column->width - 1, column->digits, 100 * strtod(text, NULL));
    else
        printf(column->style == 'e' ? "%*.*e " : "%*.*f ", column->width, column->digits, strtod(text, NULL));
}

void table_print_row(Table *table, const cJSON *row) {
    if (table->bench->arguments->json)
        return;
    if (table->title) {
        printf("\n%s\n", table->title);
        for (const Column *column = table->columns; column->key; column++)
            printf("%*s ", column->style == 's' ? -column->width : column->width, column->heading);
        putchar('\n');
        table->title = NULL;
    }
    for (const Column *column = table->columns; column->key; column++)
        print_entry(column, cJSON_GetObjectItem(row, column->key));
    putchar('\n');
    (void)fflush(stdout);
}

void table_print_times(Table *table) {
    for (const cJSON *row = table->rows ? table->rows->child : NULL; row && table->bench->timed;
         row = row->next)
        table_print_row(table, row);
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void sort_times(const Bench *bench, const double *seconds, double sorted[MOST_REPEATS]) {
    for (int n = 0; n < MOST_REPEATS; n++)
        sorted[n] = bench->timed && n < bench->repeats ? seconds[n] : NAN;
    qsort(sorted, bench->timed ? (size_t)bench->repeats : 0, sizeof *sorted, ascending);
}

double timing_median(const Bench *bench, const double *seconds) {
    double sorted[MOST_REPEATS];
    sort_times(bench, seconds, sorted);
    return 0.5 * (sorted[bench->repeats / 2] + sorted[(bench->repeats - 1) / 2]);
}

void timing_add(const Bench *bench, cJSON *row, const char *key, const double *seconds) {
    double sorted[MOST_REPEATS];
    sort_times(bench, seconds, sorted);
    const double median = timing_median(bench, seconds);
    char name[64];
    json_number(row, key, median);
    (void)snprintf(name, sizeof name, "%s_spread", key);
    json_number(row, name, bench->repeats > 1 ? (sorted[bench->repeats - 1] - sorted[0]) / median : NAN);
    (void)snprintf(name, sizeof name, "%s_repeats", key);
    cJSON *repeats = cJSON_AddArrayToObject(row, name);
    for (int n = 0; n < bench->repeats && bench->timed; n++)
        json_number(repeats, NULL, seconds[n]);
}
