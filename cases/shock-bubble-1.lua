-- A shock meets a light bubble.
-- Kumar, Biswas, Meena and Kumar, shock-bubble problem I, after He and Tang (2012).
local bubble = param("bubble_density", 0.1358)
return {
  grid = { x = {0, 325}, y = {-45, 45}, nx = 650, ny = 180 },
  boundary = { x_min = "fixed", x_max = "fixed", y_min = "reflect", y_max = "reflect" },
  time = { stop = 450 },
  output = { every = 90 },
  initial = function(x, y)
    if x > 265 then return { rho = 1.865225080631180, vx = -0.196781107378299, p = 0.15 } end
    return { rho = hypot(x - 215, y) < 25 and bubble or 1, p = 0.05 }
  end,
}
