-- Shock tube: a blast wave with both sides sliding along the front at 0.9.
-- After Pons, Marti and Mueller (2000). Known to converge slowly: the waves lie too far right on this grid.
return {
  grid = { nx = 500 },
  time = { stop = 0.6 },
  initial = {
    left = { rho = 1, vy = 0.9, p = 1000 },
    right = { rho = 1, vy = 0.9, p = 0.01 },
  },
}
