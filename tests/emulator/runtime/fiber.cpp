#include "fiber.h"
#include "internal.h"

#include <sys/mman.h>

#ifdef EMULATOR_ASAN
#include <sanitizer/common_interface_defs.h>
#endif
#ifdef EMULATOR_TSAN
#include <sanitizer/tsan_interface.h>
#endif

#ifdef __x86_64__
// Saves the registers that a call must keep, and changes stacks. swapcontext, which other processors use,
// also makes a system call, and is a hundred times slower.
extern "C" void emulator_swap_stacks(void **from, void *to);
asm(R"(
    .pushsection .text
    .type emulator_swap_stacks, @function
emulator_swap_stacks:
    .irp saved, rbp, rbx, r12, r13, r14, r15
    push %\saved
    .endr
    mov %rsp, (%rdi)
    mov %rsi, %rsp
    .irp saved, r15, r14, r13, r12, rbx, rbp
    pop %\saved
    .endr
    pop %rcx
    jmp *%rcx
    .popsection
)");
#endif

namespace emulator {
namespace {
#ifdef EMULATOR_ASAN
Fiber *departed; // ASan tells the fiber that is entered where the stack of the one before it lies
#endif

void arrive([[maybe_unused]] void *fake_stack) {
#ifdef EMULATOR_ASAN
    __sanitizer_finish_switch_fiber(fake_stack, &departed->stack, &departed->stack_bytes);
#endif
}
} // namespace

void fiber_create(Fiber *fiber, void (*entry)(), size_t number) {
    constexpr size_t guard = size_t{64} << 10, bytes = size_t{256} << 10;
    void *mapping =
        mmap(nullptr, guard + bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    char *stack = static_cast<char *>(mapping) + guard;
    if (mapping == MAP_FAILED || mprotect(stack, bytes, PROT_READ | PROT_WRITE) != 0)
        fault("no memory for a thread's stack");
    fiber->stack = stack;
    fiber->stack_bytes = bytes - number % 128 * 320; // so that the stacks' tops do not share cache sets
#ifdef __x86_64__
    // From the top: the return address that `entry` would have been called with, `entry`, and six registers.
    void **top = reinterpret_cast<void **>(stack + fiber->stack_bytes);
    top[-2] = reinterpret_cast<void *>(entry);
    fiber->context = top - 8;
#else
    getcontext(&fiber->context);
    fiber->context.uc_stack.ss_sp = stack;
    fiber->context.uc_stack.ss_size = fiber->stack_bytes;
    fiber->context.uc_link = nullptr;
    makecontext(&fiber->context, entry, 0);
#endif
#ifdef EMULATOR_TSAN
    fiber->race_detector = __tsan_create_fiber(0);
#endif
}

void fiber_adopt([[maybe_unused]] Fiber *fiber) {
#ifdef EMULATOR_TSAN
    fiber->race_detector = __tsan_get_current_fiber();
#endif
}

void fiber_entered() {
    arrive(nullptr);
}

void fiber_switch(Fiber *from, Fiber *to) {
    void *fake_stack = nullptr;
#ifdef EMULATOR_ASAN
    departed = from;
    __sanitizer_start_switch_fiber(&fake_stack, to->stack, to->stack_bytes);
#endif
#ifdef EMULATOR_TSAN
    __tsan_switch_to_fiber(to->race_detector, __tsan_switch_to_fiber_no_sync);
#endif
#ifdef __x86_64__
    emulator_swap_stacks(&from->context, to->context);
#else
    swapcontext(&from->context, &to->context);
#endif
    arrive(fake_stack);
}

void fiber_publish([[maybe_unused]] void *token) {
#ifdef EMULATOR_TSAN
    __tsan_release(token);
#endif
}

void fiber_observe([[maybe_unused]] void *token) {
#ifdef EMULATOR_TSAN
    __tsan_acquire(token);
#endif
}
} // namespace emulator
