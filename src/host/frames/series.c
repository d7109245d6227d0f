/* Writes series.xdmf and frames.xdmf, for ParaView. */
#include "frames/series.h"

#include "frames/mesh.h"
#include "settings/lists.h"
#include "snapshots/thinned.h"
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
            return FAIL(error, RAP_NO_MEMORY, "no memory for the list of output files");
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

void series_drop(Series *series, int64_t index) {
    series->count--;
    memmove(series->entries + index, series->entries + index + 1,
            (size_t)(series->count - index) * sizeof *series->entries);
    series->unwritten++;
}

/* Shapes are written slowest first. `rows` is 0 for a dataset with one dimension. A value has `bytes`. */
static void print_data(FILE *xml, const char *file, const char *name, int64_t rows, int64_t columns,
                       int bytes) {
    (void)fputs("          <DataItem Format=\"HDF\" Dimensions=\"", xml);
    if (rows)
        (void)fprintf(xml, "%" PRId64 " ", rows);
    (void)fprintf(xml, "%" PRId64 "\" NumberType=\"%s\" Precision=\"%d\">%s:/%s</DataItem>\n", columns,
                  bytes == 1 ? "UChar" : "Float", bytes, file, name);
}

static void print_field(FILE *xml, const char *file, const char *name, int64_t ny, int64_t nx, int bytes) {
    (void)fprintf(xml, "        <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">\n", name);
    print_data(xml, file, name, ny, nx, bytes);
    (void)fputs("        </Attribute>\n", xml);
}

/* A 1D grid is shown as a strip, one cell high. The text holds nothing that users chose, so needs no escapes.
 */
static void print_grid(FILE *xml, OutputKind kind, SeriesEntry entry, const rap_settings *settings) {
    static const char *const fields[] = {"rho", "vx", "vy", "p", "troubled", "tracer"};
    const OutputName file = output_name(kind, entry.number);
    const int64_t nx = thinned_axis(settings, 0, entry.stride).cells,
                  ny = thinned_axis(settings, 1, entry.stride).cells;
    const bool polar = mesh_is_needed(settings);
    (void)fprintf(xml,
                  "      <Grid Name=\"grid\" GridType=\"Uniform\">\n"
                  "        <Time Value=\"%s\"/>\n"
                  "        <Topology TopologyType=\"%s\" Dimensions=\"%" PRId64 " %" PRId64 "\"/>\n"
                  "        <Geometry GeometryType=\"%s\">\n",
                  number_text(entry.time).text, polar ? "2DSMesh" : "2DRectMesh", ny + 1, nx + 1,
                  polar ? "XY" : "VXVY");
    if (polar) {
        print_data(xml, output_mesh_file(kind), MESH_CORNERS, (ny + 1) * (nx + 1), 2, 8);
    } else {
        print_data(xml, file.text, "grid/x_edges", 0, nx + 1, 8);
        print_data(xml, file.text, "grid/y_edges", 0, ny + 1, 8);
    }
    (void)fputs("        </Geometry>\n", xml);
    for (int n = 0; kind == SNAPSHOTS && n < 5 + settings->tracer; n++)
        print_field(xml, file.text, fields[n], ny, nx, strcmp(fields[n], "troubled") == 0 ? 1 : 8);
    for (int field = 0; field < FRAME_FIELDS; field++)
        if (frame_fields_have(entry.fields, field))
            print_field(xml, file.text, frame_field_name(field), ny, nx, 4);
    (void)fputs("      </Grid>\n", xml);
}

rap_status series_write(Series *series, const char *folder, const rap_settings *settings, bool final,
                        rap_error *error) {
    if (series->unwritten <= (final ? 0 : series->count / 32))
        return RAP_OK;
    /* ParaView reads a whole series with the shape of its first grid, and a restart may change the stride. */
    const int64_t stride = series->count ? series->entries[series->count - 1].stride : 1;
    if (mesh_is_needed(settings) && series->mesh_stride != stride)
        TRY(mesh_write(folder, output_mesh_file(series->kind), settings, stride, error));
    series->mesh_stride = stride;
    const char *name = output_series_file(series->kind);
    char *text = NULL;
    size_t size = 0;
    FILE *xml = open_memstream(&text, &size);
    if (!xml)
        return FAIL(error, RAP_NO_MEMORY, "no memory for %s", name);
    (void)fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n"
                "    <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
                xml);
    for (int64_t n = 0; n < series->count; n++)
        if (series->entries[n].stride == stride)
            print_grid(xml, series->kind, series->entries[n], settings);
    (void)fputs("    </Grid>\n  </Domain>\n</Xdmf>", xml);
    const bool short_of_memory = ferror(xml);
    const rap_status status = fclose(xml) != 0 || short_of_memory
                                  ? FAIL(error, RAP_NO_MEMORY, "no memory for %s", name)
                                  : file_write_text(folder, name, text, error);
    free(text);
    if (status == RAP_OK)
        series->unwritten = 0;
    return status;
}
