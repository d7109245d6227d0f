-- Shock tube: hot, dense gas expands into cold gas.
-- Kumar, Biswas, Meena and Kumar, Riemann problem 3, after Mignone and Bodo (2005).
return {
  grid = { nx = 500 },
  time = { stop = 0.4 },
  initial = {
    left = { rho = 10, p = 40/3 },
    right = { rho = 1, p = 2e-6/3 },
  },
}
