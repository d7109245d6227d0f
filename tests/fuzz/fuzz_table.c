/* Any bytes as a text table of initial data. It is refused by name, or it maps onto r-z as admissible gas. */
#include "exercise.h"
#include "initial/initial_map.h"
#include "initial/initial_table.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    rap_settings settings = rap_settings_default();
    settings.grid.geometry = RAP_CYLINDRICAL;
    settings.grid.nx = settings.grid.ny = 4;
    InitialData table = {.path = "fuzzed.csv", .grid = &settings, .options = {.interpolate = true}};
    rap_error error = {""};
    rap_status status = table_read(&table, size ? (const char *)data : "", size, &error);
    if (status == RAP_OK)
        status = map_check(&table, &error);
    for (int64_t n = 0; n < 4 && status == RAP_OK; n++) {
        rap_state state = {0};
        status = map_interpolate(&table, rap_grid_point(&settings, n, n), &state, &error);
        require(status != RAP_OK || (state.rho >= 0 && state.p >= 0 && state.vx == 0));
    }
    require(status == RAP_OK || strstr(error.message, table.path));
    data_free(&table);
    return 0;
}
