-- Gas flies apart with v = r/t: a smooth exact solution in curved geometry.
-- With tau^2 = t^2 - r^2, the density is tau^-n: n = 3 for a sphere, 2 for a cylinder. Exact for an ideal gas.
local dimensions = param("dimensions", 1)  -- 2: an r-z grid
local shape = param("shape", "sphere")
local gamma = param("gamma", 5/3)
local cells = param("cells", 100)  -- along each axis
assert(dimensions == 1 or dimensions == 2, "param.dimensions is 1 or 2")
assert(shape == "sphere" or shape == "cylinder", "param.shape is sphere or cylinder")
local rz, sphere, start = dimensions == 2, shape == "sphere", 2

local function flow(r, z, t)
  z = rz and sphere and z or 0
  local rho = (t^2 - r^2 - z^2)^(sphere and -3/2 or -1)
  return { rho = rho, vx = r / t, vy = z / t, p = 0.1 * rho^gamma }
end

return {
  grid = {
    geometry = sphere and not rz and "spherical" or "cylindrical",
    nx = cells, ny = rz and cells or nil,
  },
  gas = { gamma = gamma },
  boundary = rz and { y_min = "reflect" } or nil,
  time = { start = start, stop = 2.5, step = "convergence" },
  initial = function(r, z) return flow(r, z, start) end,
  -- The outflow sides are of first order, so errors count only in the inner half.
  exact = function(r, z, t)
    if r < 0.5 and (not rz or z < 0.5) then return flow(r, z, t) end
  end,
}
