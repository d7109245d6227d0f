-- Shock tube: a fast stream hits gas at rest and makes two shocks.
-- Kumar, Biswas, Meena and Kumar, Riemann problem 4, after Mignone and Bodo (2005).
return {
  grid = { nx = 500 },
  time = { stop = 0.4 },
  initial = {
    left = { rho = 1, vx = 0.9, p = 1 },
    right = { rho = 1, p = 10 },
  },
}
