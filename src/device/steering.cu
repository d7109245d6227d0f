// Steers the passes: ends a stage, retries a step that has failed, and goes on to the next step as the solver
// would.
#include "device/budget.h"
#include "device/device.h"
#include "device/reductions.h"

DEVICE void begin_stage(const Fields &fields, int index, const double speed[AXES]) {
    Control &control = *fields.control;
    const int present = control.outcome.present;
    control.stage = stage_make(&fields.method, &control.orders.request.step, index, speed);
    control.start = present * fields.layout.size;
    control.now = state_before_stage(present, index) * fields.layout.size;
    control.next = state_before_stage(present, index + 1) * fields.layout.size;
    control.pass = 0;
    control.counters = {};
}

DEVICE void begin_attempt(const Fields &fields) {
    fields.control->report = {};
    begin_stage(fields, 0, fields.control->orders.request.speed);
}

static __global__ void take_orders(Fields fields) {
    Control &control = *fields.control;
    control.outcome.halted = false;
    control.outcome.passes = control.outcome.taken = control.halvings = 0;
    control.epoch++;
    begin_attempt(fields);
}

void launch_take_orders(Device *device) {
    launch(device, take_orders, {1, 1});
}

// Turns the request into that of the step after `report`'s. False if the host must see to it.
DEVICE bool request_next(const Method &method, const Horizon &horizon, const StepReport &report,
                         StepRequest &request) {
    const Step last = request.step;
    Step step = {horizon.time - horizon.start, 0,  {last.tracer_range[0], last.tracer_range[1]},
                 last.sample_interval,         {}, {}};
    step.dt = step_size(&method, &step, report.speed, report.peaks, horizon.longest);
    if (step.sample_interval > 0 &&
        (sample_interval_for(step.dt) != step.sample_interval ||
         first_sample(&step) + SAMPLES_A_STEP > horizon.samples_end ||
         !step_take_samples(&method, horizon.peaks, report.speed, report.peaks, horizon.longest, &step)))
        return false;
    step.dt = fmin(step.dt, horizon.until - horizon.time);
    request.step = step;
    for (int axis = 0; axis < AXES; axis++)
        request.speed[axis] = report.speed[axis];
    bins_of_totals(horizon.cells, reduced_total(&report, MASS), reduced_total(&report, ENERGY),
                   step.tracer_range, request.bins);
    return clock_is_fine(horizon.time, step.dt) && !about_to_overflow(&method, report.peaks);
}

DEVICE void end_step(const Fields &fields) {
    Control &control = *fields.control;
    Outcome &outcome = control.outcome;
    Horizon &horizon = control.orders.horizon;
    StepRequest &request = control.orders.request;
    outcome.halted = control.orders.batch && bins_are_outgrown(request.bins, &control.report);
    if (outcome.halted)
        return;
    outcome.records[outcome.taken++] = {request.step, control.halvings, control.report};
    outcome.present = 1 - outcome.present;
    control.halvings = 0;
    horizon.time = time_after(horizon.time, request.step.dt, horizon.until);
    outcome.halted = outcome.taken == horizon.steps || horizon.time == horizon.until ||
                     !request_next(fields.method, horizon, control.report, request);
    if (!outcome.halted)
        begin_attempt(fields);
}

DEVICE void retry_step(const Fields &fields) {
    Control &control = *fields.control;
    Step &step = control.orders.request.step;
    control.outcome.failed_cell =
        control.counters.failed_cell ? static_cast<int64_t>(~control.counters.failed_cell) : INT64_MAX;
    step.dt /= 2;
    control.outcome.halted = !control.orders.batch || !fields.method.fallback ||
                             control.halvings++ == MAX_HALVINGS ||
                             !clock_is_fine(control.orders.horizon.time, step.dt);
    if (!control.outcome.halted)
        begin_attempt(fields);
}

DEVICE void end_stage(const Fields &fields) {
    Control &control = *fields.control;
    const Counters &counters = control.counters;
    const Reduced &reduced = folded_reductions_hold(fields) ? counters.folded : counters.again;
    StepReport &report = control.report;
    report.troubled_faces += static_cast<int64_t>(counters.troubled_faces);
    report.fallback_cells += static_cast<int64_t>(counters.fallback_cells);
    UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
        report.speed[axis] = fmax(widened(from_bits(reduced.speed[axis])), fields.fixed_speed[axis]);
        if (stage_needs_speeds(&fields.method, &control.stage))
            control.speed_floor[axis] = SPEED_FLOOR_SHARE * from_bits(reduced.speed[axis]);
    }
    if (control.stage.index < STAGES - 1) {
        begin_stage(fields, control.stage.index + 1, report.speed);
        return;
    }
    for (int k = 0; k < PEAKS; k++)
        report.peaks[k] = widened(from_bits(reduced.peaks[k]));
    for (int k = 0; k < 2 * TOTALS; k++)
        report.sums[k / 2][k % 2] += reduced.sums[k / 2][k % 2] + counters.late.sums[k / 2][k % 2];
    end_step(fields);
}

static __global__ void __launch_bounds__(BLOCK) close_pass(Fields fields) {
    Control &control = *fields.control;
    if (fields.layout.dimensions < 3)
        add_entered(fields);
    __syncthreads();
    if (thread_in_block() > 0 || control.outcome.halted)
        return;
    Counters &counters = control.counters;
    control.outcome.passes++;
    control.epoch++;
    if (counters.verdict.failed) {
        retry_step(fields);
    } else if (counters.verdict.raised) {
        counters.verdict.raised = counters.listed_tiles[control.pass++ % 2] = 0;
        control.raised_tiles = counters.listed_tiles[control.pass % 2];
    } else {
        end_stage(fields);
    }
}

void launch_close_pass(Device *device) {
    launch(device, close_pass, threads_for(BLOCK));
}
