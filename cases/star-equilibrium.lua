-- The core of a polytropic star rests in a fixed potential for five sound crossings.
-- In equilibrium h exp(Phi) is constant, so any velocity is an error.
local cells = param("cells", 64)  -- along the radius
local axes = param("axes", "r")  -- or "r-z", "r-theta" or "x-y-z"
local central = param("temperature", 1e-3)  -- p / rho at the centre
local mass, core = 2 * central, 0.4

local function potential(r) return -mass / hypot(r, core) end

local function star(r)
  local theta = expm1(log1p(4 * central) + potential(0) - potential(r)) / 4
  assert(theta > 0, "param.temperature is so high that the star's surface lies on the grid")
  local rho = (theta / central)^3
  return { rho = rho, p = rho * theta }
end

local grids = {
  ["r"] = { geometry = "spherical", nx = cells },
  ["r-theta"] = { geometry = "spherical", nx = cells, ny = max(4, cells // 4), y = {0, pi / 2} },
  ["r-z"] = { geometry = "cylindrical", nx = cells, ny = cells },
  ["x-y-z"] = { nx = cells, ny = cells, nz = cells },
}
local grid = assert(grids[axes], "param.axes is r, r-z, r-theta or x-y-z")

-- The vector from the centre, in the grid's components.
local function offset(x, y, z)
  return x, grid.geometry == "spherical" and 0 or y, grid.nz and z or 0
end

local function radius(...)
  local x, y, z = offset(...)
  return sqrt(x^2 + y^2 + z^2)
end

local function state(...) return star(radius(...)) end

return {
  grid = grid,
  gas = { gamma = 4/3 },
  boundary = {
    x_min = "reflect", y_min = "reflect", z_min = grid.nz and "reflect",
    x_max = "fixed", y_max = axes == "r-theta" and "reflect" or "fixed", z_max = grid.nz and "fixed",
  },
  time = { stop = param("crossings", 5) / sqrt(4/3 * central / (1 + 4 * central)) },
  gravity = function(...)
    local x, y, z = offset(...)
    local pull = -mass / hypot(radius(...), core)^3
    return { gx = pull * x, gy = pull * y, gz = grid.nz and pull * z }
  end,
  initial = state,
  exact = state,
}
