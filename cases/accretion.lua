-- Gas falls steadily onto a point mass, and passes its sound speed on the way: the analogue of Bondi's (1952) flow.
-- With Phi = -1/r, it keeps the mass flux rho u r^2, Bernoulli's constant h W exp(Phi) and the entropy p / rho^gamma.
local sonic = param("sonic_radius", 8)  -- where rho = 1
local gamma = 4/3
assert(sonic > 1.5, "param.sonic_radius must be above 1.5, where the sound speed reaches its limit")

-- At the sonic radius, dPhi/dr = 2 c^2 / r.
local sound2 = 1 / (2 * sonic)
local p0, u0 = sound2 / (gamma - 4 * sound2), sqrt(sound2 / (1 - sound2))

local function state(r, u)
  local rho = u0 * sonic^2 / (u * r^2)
  return { rho = rho, ux = -u, p = p0 * rho^gamma }
end

local function enthalpy(gas) return 1 + 4 * gas.p / gas.rho end
local function bernoulli(r, gas) return enthalpy(gas) * sqrt(1 + gas.ux^2) * exp(-1 / r) end
local function supersonic(gas) return gas.ux^2 / (1 + gas.ux^2) > gamma * gas.p / (gas.rho * enthalpy(gas)) end
local constant = bernoulli(sonic, state(sonic, u0))

-- Bisects for the supersonic root inside the sonic radius, and for the subsonic one outside.
local function flow(r)
  local low, high = 0, constant * exp(1 / r)
  for _ = 1, 60 do
    local gas = state(r, (low + high) / 2)
    local fast, above = supersonic(gas), bernoulli(r, gas) > constant
    if (above and fast) or (not above and r > sonic) then high = -gas.ux else low = -gas.ux end
  end
  return state(r, high)
end

return {
  grid = { geometry = "spherical", x = {3, 20}, nx = param("cells", 64) },
  gas = { gamma = gamma },
  boundary = "fixed",
  time = { stop = 300 },
  gravity = function(r) return { gx = -1 / r^2 } end,
  initial = flow,
  exact = flow,
}
