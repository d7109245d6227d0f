/* The input is a snapshot: it is read, its case is loaded, and a step is taken. */
#include <rapidity/rapidity.h>

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char path[64], folder[64];
    (void)snprintf(path, sizeof path, "fuzz-%d.h5", (int)getpid());
    (void)snprintf(folder, sizeof folder, "fuzz-%d", (int)getpid());
    FILE *file = fopen(path, "wbe");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
    const rap_run_options options = {
        .solver = {RAP_BACKEND_CPU, 1, NULL, false, NULL}, .folder = folder, .force = true};
    const char *const overrides[] = {"output.snapshots=false"};
    rap_run *run = NULL;
    rap_error error = {""};
    if (rap_run_resume(path, overrides, 1, &options, &run, &error) == RAP_OK)
        (void)rap_solver_step(rap_run_solver(run), 1e300, &error);
    else if (!error.message[0])
        abort();
    rap_run_destroy(run);
    (void)unlink(path);
    (void)rmdir(folder);
    return 0;
}
