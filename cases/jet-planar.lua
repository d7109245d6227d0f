-- A cold slab jet at Mach 500 and a Lorentz factor of 71.
-- After Wu and Tang (2015). The grid holds the half x > 0.
local p = param("pressure", 2.399534418327213e-7)
local beam = { rho = param("beam_density", 0.1), vy = param("beam_speed", 0.9999), p = p }
local cells = param("cells_per_width", 30)  -- across the whole beam
return {
  grid = { x = {0, 12}, y = {0, 25}, nx = 12 * cells, ny = 25 * cells },
  boundary = {
    x_min = "reflect",
    y_min = function(x) return x < 0.5 and beam or "outflow" end,
  },
  scheme = { name = "sharp" },
  time = { stop = 23 },
  output = { every = 4.6 },
  initial = function() return { rho = 1, p = p } end,
}
