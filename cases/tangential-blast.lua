-- Shock tube: a blast wave runs into gas that slides along the front at 0.99.
-- After Pons, Marti and Mueller (2000).
return {
  grid = { nx = 500 },
  time = { stop = 0.4 },
  initial = {
    left = { rho = 1, p = 1000 },
    right = { rho = 1, vy = 0.99, p = 0.01 },
  },
}
