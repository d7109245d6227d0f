#include "support/check.h"

#include "team/launcher.h"
#include "team/team.h"

#include <stdlib.h>

static int forget_the_environment(void **state) {
    (void)state;
    return clearenv();
}

static void assert_alone(void) {
    rap_team *team = NULL;
    assert_int_equal(rap_team_join(&team, NULL), RAP_OK);
    assert_null(team);
    assert_int_equal(rap_team_size(team), 1);
    assert_int_equal(rap_team_agree(team, RAP_IO_ERROR, NULL), RAP_IO_ERROR);
}

static void a_plain_process_is_alone(void **state) {
    (void)state;
    assert_alone();
}

static void a_batch_script_is_alone_until_it_calls_srun(void **state) {
    (void)state;
    setenv("SLURM_NTASKS", "8", 1);
    setenv("SLURM_PROCID", "0", 1);
    assert_alone();
    setenv("SLURM_STEP_NUM_TASKS", "8", 1);
    assert_true(launcher_ask().shared);
    assert_int_equal(launcher_ask().ranks, 8);
}

static void mpirun_outranks_the_srun_that_started_its_daemons(void **state) {
    (void)state;
    setenv("SLURM_STEP_NUM_TASKS", "1", 1);
    setenv("OMPI_COMM_WORLD_SIZE", "4", 1);
    assert_int_equal(launcher_ask().ranks, 4);
}

static void a_launcher_may_name_only_the_rank(void **state) {
    (void)state;
    setenv("PMIX_RANK", "0", 1);
    assert_true(launcher_ask().shared);
    assert_int_equal(launcher_ask().ranks, 0);
}

static void ranks_can_be_made_independent(void **state) {
    (void)state;
    setenv("PMI_SIZE", "4", 1);
    setenv("RAPIDITY_MPI", "0", 1);
    assert_alone();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_plain_process_is_alone, forget_the_environment),
        cmocka_unit_test_setup(a_batch_script_is_alone_until_it_calls_srun, forget_the_environment),
        cmocka_unit_test_setup(mpirun_outranks_the_srun_that_started_its_daemons, forget_the_environment),
        cmocka_unit_test_setup(a_launcher_may_name_only_the_rank, forget_the_environment),
        cmocka_unit_test_setup(ranks_can_be_made_independent, forget_the_environment)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
