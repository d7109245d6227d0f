// A stack and a place to go on from. The sanitizers are told of every switch.
#ifndef RAPIDITY_EMULATOR_FIBER_H
#define RAPIDITY_EMULATOR_FIBER_H

#include <cstddef>

#ifndef __x86_64__
#include <ucontext.h>
#endif

namespace emulator {

struct Fiber {
#ifdef __x86_64__
    void *context = nullptr; // the stack pointer
#else
    ucontext_t context;
#endif
    const void *stack = nullptr;
    size_t stack_bytes = 0;
    void *race_detector = nullptr;
};

// Gives the fiber a stack for good. `entry` calls fiber_entered first and never returns.
void fiber_create(Fiber *fiber, void (*entry)(), size_t number);
// Lets `fiber` stand for the calling host thread.
void fiber_adopt(Fiber *fiber);
void fiber_entered();
void fiber_switch(Fiber *from, Fiber *to);

// To TSan, fibers run side by side. What one did before it publishes `token` comes before what another does
// after it observes that token.
void fiber_publish(void *token);
void fiber_observe(void *token);

} // namespace emulator

#endif
