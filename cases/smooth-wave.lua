-- A sine wave of density crosses a periodic box five times: the test of fifth order.
-- Kumar, Biswas, Meena and Kumar, accuracy test. Their table has scheme.indicator = "absolute".
local function wave(x, _, t)
  return { rho = 2 + sin(2 * pi * (x - 0.5 * t)), vx = 0.5, p = 1 }
end
return {
  grid = { nx = 100 },
  boundary = "periodic",
  time = { stop = 10, step = "convergence" },
  initial = function(x, y) return wave(x, y, 0) end,
  exact = wave,
}
