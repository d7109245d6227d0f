-- A hot, supersonic wind sweeps a thin gas off a logarithmic grid, and settles as it turns its heat into speed.
-- The steady state keeps the mass flux rho u r^2, Bernoulli's constant h W and the entropy p / rho^gamma.
local u0 = param("four_velocity", 2)  -- at r = 1, where rho = 1
local p0 = param("pressure", 1)
local gamma = 4/3

local function state(r, u)
  local rho = u0 / (u * r^2)
  return { rho = rho, ux = u, p = p0 * rho^gamma }
end

local function bernoulli(gas)
  return (1 + gamma / (gamma - 1) * gas.p / gas.rho) * sqrt(1 + gas.ux^2)
end

local function supersonic(gas)
  local sound2 = gamma * gas.p / (gas.rho + gamma / (gamma - 1) * gas.p)
  return gas.ux^2 / (1 + gas.ux^2) > sound2
end

assert(supersonic(state(1, u0)), "param.four_velocity must be supersonic")
local terminal = bernoulli(state(1, u0))

-- Bisects for the supersonic root. Inside the sonic radius there is none, and this finds the sonic speed.
local function wind(r)
  local low, high = 0, terminal
  for _ = 1, 60 do
    local gas = state(r, (low + high) / 2)
    if supersonic(gas) and bernoulli(gas) > terminal then high = gas.ux else low = gas.ux end
  end
  return state(r, high)
end

return {
  grid = { geometry = "spherical", x = {1, 100}, nx = param("cells", 400), x_spacing = "log" },
  gas = { gamma = gamma },
  boundary = { x_min = wind },
  time = { stop = 200 },
  initial = { rho = 1e-6, p = 1e-9 },
  -- The outflow side is of first order, so errors count only in the inner half.
  exact = function(r)
    if r < 50 then return wind(r) end
  end,
}
