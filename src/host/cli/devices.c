/* `rapidity devices`: lists the GPUs. */
#include "cli/cli.h"

static void print_device(int index, const rap_device *device) {
    printf("%d  %s: compute capability %d.%d, %d multiprocessors, %s free of %s\n", index, device->name,
           device->major, device->minor, device->multiprocessors,
           phrase_bytes((double)device->free_bytes).text, phrase_bytes((double)device->total_bytes).text);
    if (!device->usable)
        printf("   not usable: %s\n", device->problem);
}

static void add_device(cJSON *list, int index, const rap_device *device) {
    cJSON *entry = json_object(list, NULL);
    json_integer(entry, "index", index);
    json_string(entry, "name", device->name);
    json_integer(entry, "major", device->major);
    json_integer(entry, "minor", device->minor);
    json_integer(entry, "multiprocessors", device->multiprocessors);
    json_integer(entry, "total_bytes", device->total_bytes);
    json_integer(entry, "free_bytes", device->free_bytes);
    cJSON_AddBoolToObject(entry, "usable", device->usable);
    json_string(entry, "problem", device->usable ? NULL : device->problem);
}

/* To have no GPU is an answer, not a failure. */
static rap_status list_devices(const Arguments *arguments, rap_error *error) {
    int count = 0;
    rap_error absence = {"the driver reports none"};
    if (rap_device_count(&count, &absence) != RAP_OK)
        count = 0;
    cJSON *report = cJSON_CreateObject(), *list = cJSON_AddArrayToObject(report, "devices");
    json_string(report, "problem", count ? NULL : absence.message);
    for (int index = 0; index < count; index++) {
        rap_device device = {.name = "unknown"};
        rap_error cause;
        if (rap_device_describe(index, &device, &cause) != RAP_OK) {
            device.usable = false;
            (void)snprintf(device.problem, sizeof device.problem, "%.500s", cause.message);
        }
        add_device(list, index, &device);
        if (!arguments->json)
            print_device(index, &device);
    }
    if (arguments->json)
        return print_json(report, error);
    cJSON_Delete(report);
    if (count == 0)
        printf("No GPU can be used: %s\nRuns take the cpu back end.\n", absence.message);
    return RAP_OK;
}

const Command devices_command = {
    .name = "devices",
    .operands = "",
    .summary = "List the GPUs, or say why none can be used",
    .details = "--set gpu.device=N chooses one of them for a run.",
    .shared_flags = FLAG_JSON,
    .run = list_devices,
};
