-- Shock tube: a blast wave drives a thin, dense shell.
-- Kumar, Biswas, Meena and Kumar, Riemann problem 2, after Marti and Mueller (2003).
return {
  grid = { nx = 500 },
  time = { stop = 0.4 },
  initial = {
    left = { rho = 1, p = 1000 },
    right = { rho = 1, p = 0.01 },
  },
}
