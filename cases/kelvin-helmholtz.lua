-- Two shear layers between dense and thin gas roll up into vortices.
-- After Beckwith and Stone (2011). The tracer marks the thin gas between the layers.
local shear = param("shear_speed", 0.5)
local width = param("layer_width", 0.01)
local kick = param("perturbation", 0.1)  -- the largest vy, as a share of the shear speed
local cells = param("cells", 320)        -- along x
return {
  grid = { x = {-0.5, 0.5}, y = {-1, 1}, nx = cells, ny = 2 * cells },
  gas = { gamma = 4/3 },
  boundary = "periodic",
  scheme = { name = "sharp" },
  time = { stop = 3 },
  output = { every = 0.5 },
  initial = function(x, y)
    local offset = abs(y) - 0.5
    local side = tanh(offset / width)  -- -1 between the layers, 1 outside
    return {
      rho = 0.505 + 0.495 * side,
      vx = shear * side,
      vy = (y > 0 and kick or -kick) * shear * sin(2 * pi * x) * exp(-(offset / 0.1)^2),
      p = 1,
      tracer = (1 - side) / 2,
    }
  end,
}
