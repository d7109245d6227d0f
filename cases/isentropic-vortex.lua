-- A vortex in equilibrium, boosted along the diagonal: a smooth exact solution in 2D.
-- At rest its four-velocity is u = A r exp((1 - r^2)/2). At constant entropy the balance of forces is
-- d ln h/dr = u^2/r, so ln h falls by A^2 exp(1 - r^2)/2 from far away. Exact for an ideal gas.
local A = param("strength", 0.5)
local speed = param("boost", 0.5)
local gamma = param("gamma", 5/3)
local cells = param("cells", 256)  -- along each axis
local half = 7                     -- of the box; the swirl is 1e-10 at its sides
local W, n = 1 / sqrt(1 - speed^2), sqrt(0.5)
local k = gamma / (gamma - 1)      -- h = 1 + k p/rho

local function vortex(x, y, t)
  local function from_centre(s) return (s - n * speed * t + half) % (2 * half) - half end
  x, y = from_centre(x), from_centre(y)
  -- The vortex's own frame, along and across the boost, which contracts it by W.
  local along, across = W * n * (x + y), n * (y - x)
  local r2 = along^2 + across^2
  local spin = A * exp((1 - r2) / 2)
  local theta = ((1 + k) * exp(-spin^2 / 2) - 1) / k
  local rho = theta^(k - 1)
  local u_along = W * (speed * sqrt(1 + spin^2 * r2) - spin * across)
  local u_across = spin * along
  return { rho = rho, ux = n * (u_along - u_across), uy = n * (u_along + u_across), p = rho * theta }
end

return {
  grid = { x = {-half, half}, y = {-half, half}, nx = cells, ny = cells },
  gas = { gamma = gamma },
  boundary = "periodic",
  time = { stop = 5, step = "convergence" },
  initial = function(x, y) return vortex(x, y, 0) end,
  exact = vortex,
}
