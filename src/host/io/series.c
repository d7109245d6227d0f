/* Writes series.xdmf, for ParaView. */
#include "io/series.h"

#include "io/folder.h"
#include "io/mesh.h"
#include "support/error.h"
#include "support/numbers.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

rap_status series_set(Series *series, SeriesEntry entry, rap_error *error) {
    if (series->count == series->capacity) {
        const int64_t capacity = 2 * series->capacity + 16;
        SeriesEntry *entries = realloc(series->entries, (size_t)capacity * sizeof *entries);
        if (!entries)
            return FAIL(error, RAP_NO_MEMORY, "no memory for the list of snapshots");
        series->entries = entries;
        series->capacity = capacity;
    }
    int64_t at = series->count;
    while (at > 0 && series->entries[at - 1].number >= entry.number)
        at--;
    if (at == series->count || series->entries[at].number != entry.number) {
        memmove(series->entries + at + 1, series->entries + at, (size_t)(series->count - at) * sizeof entry);
        series->count++;
    }
    series->entries[at] = entry;
    series->unwritten++;
    return RAP_OK;
}

static bool is_polar(const rap_settings *settings) {
    return settings->grid.geometry == RAP_SPHERICAL && settings->grid.ny;
}

/* Shapes are written slowest first. `rows` is 0 for a dataset with one dimension. */
static void print_data(FILE *xml, const char *file, const char *name, int64_t rows, int64_t columns) {
    (void)fputs("          <DataItem Format=\"HDF\" Dimensions=\"", xml);
    if (rows)
        (void)fprintf(xml, "%" PRId64 " ", rows);
    const char *type = strcmp(name, "troubled") == 0 ? "UChar\" Precision=\"1" : "Float\" Precision=\"8";
    (void)fprintf(xml, "%" PRId64 "\" NumberType=\"%s\">%s:/%s</DataItem>\n", columns, type, file, name);
}

/* A 1D grid is shown as a strip, one cell high. The text holds nothing that users chose, so needs no escapes.
 */
static void print_grid(FILE *xml, SeriesEntry entry, const rap_settings *settings) {
    static const char *const fields[] = {"rho", "vx", "vy", "p", "troubled", "tracer"};
    const SnapshotName file = snapshot_name(entry.number);
    const int64_t nx = settings->grid.nx, ny = settings->grid.ny ? settings->grid.ny : 1;
    const bool polar = is_polar(settings);
    (void)fprintf(xml,
                  "      <Grid Name=\"grid\" GridType=\"Uniform\">\n"
                  "        <Time Value=\"%s\"/>\n"
                  "        <Topology TopologyType=\"%s\" Dimensions=\"%" PRId64 " %" PRId64 "\"/>\n"
                  "        <Geometry GeometryType=\"%s\">\n",
                  number_text(entry.time).text, polar ? "2DSMesh" : "2DRectMesh", ny + 1, nx + 1,
                  polar ? "XY" : "VXVY");
    if (polar) {
        print_data(xml, MESH_FILE, MESH_CORNERS, (ny + 1) * (nx + 1), 2);
    } else {
        print_data(xml, file.text, "grid/x_edges", 0, nx + 1);
        print_data(xml, file.text, "grid/y_edges", 0, ny + 1);
    }
    (void)fputs("        </Geometry>\n", xml);
    for (int n = 0; n < 5 + settings->tracer; n++) {
        (void)fprintf(xml, "        <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">\n",
                      fields[n]);
        print_data(xml, file.text, fields[n], ny, nx);
        (void)fputs("        </Attribute>\n", xml);
    }
    (void)fputs("      </Grid>\n", xml);
}

rap_status series_write(Series *series, const char *folder, const rap_settings *settings, bool final,
                        rap_error *error) {
    if (series->unwritten <= (final ? 0 : series->count / 32))
        return RAP_OK;
    if (is_polar(settings) && !series->has_mesh)
        TRY(mesh_write(folder, settings, error));
    series->has_mesh = true;
    char *text = NULL;
    size_t size = 0;
    FILE *xml = open_memstream(&text, &size);
    if (!xml)
        return FAIL(error, RAP_NO_MEMORY, "no memory for " SERIES_FILE);
    (void)fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n"
                "    <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
                xml);
    for (int64_t n = 0; n < series->count; n++)
        print_grid(xml, series->entries[n], settings);
    (void)fputs("    </Grid>\n  </Domain>\n</Xdmf>", xml);
    const bool short_of_memory = ferror(xml);
    const rap_status status = fclose(xml) != 0 || short_of_memory
                                  ? FAIL(error, RAP_NO_MEMORY, "no memory for " SERIES_FILE)
                                  : file_write_text(folder, SERIES_FILE, text, error);
    free(text);
    if (status == RAP_OK)
        series->unwritten = 0;
    return status;
}
