-- Gas flies apart with v = r/t: a smooth exact solution in curved geometry.
-- With tau^2 = t^2 - r^2, the density is tau^-n: n = 3 for a sphere, 2 for a cylinder. Exact for an ideal gas.
local dimensions = param("dimensions", 1)  -- 2: an r-z grid
local polar = param("polar", false)  -- true: an r-theta grid, with the flow's centre off the origin
local spacing = param("spacing", "uniform")  -- of r; "log" leaves out the centre
local shape = param("shape", "sphere")
local gamma = param("gamma", 5/3)
local cells = param("cells", 100)  -- along each axis
assert(dimensions == 1 or dimensions == 2, "param.dimensions is 1 or 2")
assert(shape == "sphere" or shape == "cylinder", "param.shape is sphere or cylinder")
assert(not polar or shape == "sphere", "param.polar needs the shape sphere")
local rz, sphere, start = dimensions == 2 and not polar, shape == "sphere", 2
local hollow = polar or spacing == "log"

local function flow(r, z, t)
  z = (rz or polar) and sphere and z or 0
  local rho = (t^2 - r^2 - z^2)^(sphere and -3/2 or -1)
  return { rho = rho, vx = r / t, vy = z / t, p = 0.1 * rho^gamma }
end

local function on_grid(x, y, t)
  if not polar then return flow(x, y, t) end
  local s, c = sin(y), cos(y)
  local gas = flow(x * s, x * c - 0.1, t)
  gas.vx, gas.vy = gas.vx * s + gas.vy * c, gas.vx * c - gas.vy * s
  return gas
end

return {
  grid = {
    geometry = sphere and not rz and "spherical" or "cylindrical",
    x = {hollow and 0.2 or 0, 1}, x_spacing = spacing,
    nx = cells, ny = (rz or polar) and cells or nil,
  },
  gas = { gamma = gamma },
  boundary = { x_min = hollow and on_grid or nil, y_min = rz and "reflect" or nil },
  time = { start = start, stop = 2.5, step = "convergence" },
  initial = function(x, y) return on_grid(x, y, start) end,
  -- The outflow sides are of first order, so errors count only in the inner half.
  exact = function(x, y, t)
    if x < 0.5 and (not rz or y < 0.5) then return on_grid(x, y, t) end
  end,
}
