-- Shock tube with a pressure ratio of 1e12.
-- After Wu and Tang (2015). The shell is about two cells wide.
return {
  grid = { nx = 500 },
  time = { stop = 0.45 },
  initial = {
    left = { rho = 1, p = 1e4 },
    right = { rho = 1, p = 1e-8 },
  },
}
