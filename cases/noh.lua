-- Cold gas falls on the origin, or on an axis, and a shock brings it to rest: the relativistic Noh problem.
-- The exact solution follows from the jump conditions, with the inflow compressed by (1 + v t / r)^n on its way.
local shape = param("shape", "sphere")
local v = param("speed", 0.9)
local gamma = param("gamma", 4/3)
assert(shape == "sphere" or shape == "cylinder", "param.shape is sphere or cylinder")
local n, W = shape == "sphere" and 2 or 1, 1 / sqrt(1 - v^2)
local shock_speed = (gamma - 1) * W * v / (W + 1)
local plateau = (gamma * W + 1) / (gamma - 1) * (1 + v / shock_speed)^n

local function flow(r, _, t)
  if r < shock_speed * t then return { rho = plateau, p = (gamma - 1) * (W - 1) * plateau } end
  local rho = (1 + v * t / r)^n
  return { rho = rho, vx = -v, p = 1e-6 * rho^gamma }
end

return {
  grid = { geometry = n == 2 and "spherical" or "cylindrical", nx = param("cells", 200) },
  gas = { gamma = gamma },
  boundary = { x_max = flow },
  time = { stop = 2 },
  initial = function(r) return flow(r, 0, 0) end,
  exact = flow,
}
