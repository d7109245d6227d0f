-- Shock tube: two streams part at 0.99 and leave almost nothing between them.
-- A relativistic form of the test of Einfeldt, Munz, Roe and Sjoegreen (1991).
return {
  grid = { nx = 500 },
  time = { stop = 0.4 },
  initial = {
    left = { rho = 1, vx = -0.99, p = 1 },
    right = { rho = 1, vx = 0.99, p = 1 },
  },
}
