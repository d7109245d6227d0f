// Gives the calling thread its CUDA context back, and with that its current GPU, at the end of a scope.
// Another library in the process, such as CuPy or PyTorch, would else find itself on ours.
//
// cudaSetDevice would not do: since CUDA 12 it opens a context on that GPU even if the caller never used it.
// The driver's functions are looked up, since the program must also start where there is no driver.
#ifndef RAPIDITY_DEVICE_CONTEXT_H
#define RAPIDITY_DEVICE_CONTEXT_H

#include <dlfcn.h>

class CallersContext {
  public:
    CallersContext() {
        if (const auto get = driver_function<int(void **)>("cuCtxGetCurrent"))
            (void)get(&context);
    }
    ~CallersContext() {
        if (const auto set = driver_function<int(void *)>("cuCtxSetCurrent"))
            (void)set(context);
    }
    CallersContext(const CallersContext &) = delete;
    CallersContext &operator=(const CallersContext &) = delete;

  private:
    void *context = nullptr;

    // Null until a runtime has loaded the driver, which then stays.
    template <class Function> static Function *driver_function(const char *name) {
        static thread_local void *found = nullptr;
        if (!found) {
            void *driver = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_NOLOAD);
            found = dlsym(driver ? driver : RTLD_DEFAULT, name);
        }
        return reinterpret_cast<Function *>(found);
    }
};

#endif
