# No program of ours runs in these, so the sanitizers have nothing to watch.
rapidity_add_pytest(SLOW configure emulator_header fast_math)
