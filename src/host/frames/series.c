/* Writes series.xdmf and frames.xdmf, for ParaView. */
#include "frames/series.h"

#include "frames/mesh.h"
#include "settings/lists.h"
#include "settings/presence.h"
#include "snapshots/format.h"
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

/* Slowest first, with `more` added to each length. */
static void print_shape(FILE *xml, rap_block shape, int dimensions, int more) {
    (void)fputs("Dimensions=\"", xml);
    for (int axis = dimensions - 1; axis >= 0; axis--)
        (void)fprintf(xml, "%" PRId64 "%c", block_span(shape, axis).count + more, axis ? ' ' : '"');
}

/* A value has `bytes`. */
static void print_data(FILE *xml, const char *file, const char *name, rap_block shape, int dimensions,
                       int bytes) {
    (void)fputs("          <DataItem Format=\"HDF\" ", xml);
    print_shape(xml, shape, dimensions, 0);
    (void)fprintf(xml, " NumberType=\"%s\" Precision=\"%d\">%s:/%s</DataItem>\n",
                  bytes == 1 ? "UChar" : "Float", bytes, file, name);
}

static void print_field(FILE *xml, const char *file, const char *name, rap_block cells, int axes, int bytes) {
    (void)fprintf(xml, "        <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">\n", name);
    print_data(xml, file, name, cells, axes, bytes);
    (void)fputs("        </Attribute>\n", xml);
}

static void print_mesh(FILE *xml, OutputKind kind, const char *file, const rap_settings *settings,
                       rap_block cells) {
    const int axes = format_axes(settings);
    const bool polar = mesh_is_needed(settings);
    (void)fprintf(xml, "        <Topology TopologyType=\"%dD%sMesh\" ", axes, polar ? "S" : "Rect");
    print_shape(xml, cells, axes, 1);
    (void)fprintf(xml, "/>\n        <Geometry GeometryType=\"%s\">\n",
                  polar       ? "XY"
                  : axes == 3 ? "VXVYVZ"
                              : "VXVY");
    if (polar)
        print_data(xml, output_mesh_file(kind), MESH_CORNERS,
                   (rap_block){.nx = 2, .ny = (cells.ny + 1) * (cells.nx + 1)}, 2, 8);
    for (int axis = 0; !polar && axis < axes; axis++)
        print_data(xml, file, format_axis_name(PART_EDGES, axis),
                   block_line(0, block_span(cells, axis).count + 1), 1, 8);
    (void)fputs("        </Geometry>\n", xml);
}

/* A 1D grid is shown as a strip, one cell high. The text holds nothing that users chose, so needs no escapes.
 */
static void print_grid(FILE *xml, OutputKind kind, SeriesEntry entry, const rap_settings *settings) {
    static const rap_field fields[] = {RAP_FIELD_RHO, RAP_FIELD_VX, RAP_FIELD_VY,
                                       RAP_FIELD_VZ,  RAP_FIELD_P,  RAP_FIELD_TRACER};
    const OutputName file = output_name(kind, entry.number);
    const ThinnedGrid grid = thinned_grid(settings, entry.stride, entry.slice);
    const rap_block cells = thinned_cells(&grid);
    const int axes = format_axes(settings);
    (void)fprintf(xml, "      <Grid Name=\"grid\" GridType=\"Uniform\">\n        <Time Value=\"%s\"/>\n",
                  number_text(entry.time).text);
    print_mesh(xml, kind, file.text, settings, cells);
    for (size_t n = 0; kind == SNAPSHOTS && n < sizeof fields / sizeof *fields; n++)
        if (settings_have_field(settings, fields[n]))
            print_field(xml, file.text, rap_field_name(fields[n]), cells, axes, 8);
    if (kind == SNAPSHOTS)
        print_field(xml, file.text, "troubled", cells, axes, 1);
    for (int field = 0; field < FRAME_FIELDS; field++)
        if (frame_fields_have(entry.fields, field))
            print_field(xml, file.text, frame_field_name(field), cells, axes, 4);
    (void)fputs("      </Grid>\n", xml);
}

rap_status series_write(Series *series, const char *folder, const rap_settings *settings, bool final,
                        rap_error *error) {
    if (series->unwritten <= (final ? 0 : series->count / 32))
        return RAP_OK;
    /* ParaView reads a whole series with the shape of its first grid, and a restart may change the shape. */
    const SeriesEntry newest =
        series->count ? series->entries[series->count - 1] : (SeriesEntry){.stride = 1};
    const int64_t stride = newest.stride;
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
        if (series->entries[n].stride == stride && series->entries[n].slice == newest.slice)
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
