-- Mass and heat are added evenly within a sphere, and leave it as a wind.
-- This is the relativistic form of the starburst wind of Chevalier and Clegg (1985). It is sonic at the sphere's
-- edge, and beyond it keeps the mass flux rho u r^2, Bernoulli's constant h W and the entropy p / rho^gamma.
local rate = param("rate", 1)  -- of rest mass, in a unit of volume and time
local terminal = param("energy", 10)  -- that is added with a unit of rest mass; the wind's final Lorentz factor
local radius, gamma = 0.25, 4/3
assert(terminal > 1, "param.energy includes the rest mass, so it must be above 1")

local function bisect(low, high, beyond)
  for _ = 1, 60 do
    local middle = (low + high) / 2
    if beyond(middle) then high = middle else low = middle end
  end
  return high
end

local function density(r, u) return rate * radius^3 / (3 * u * r^2) end
local function heat(u) return terminal / sqrt(1 + u^2) - 1 end  -- h - 1
local function entropy(r, u) return heat(u) / 4 * density(r, u)^(1 - gamma) end

local fastest = sqrt(terminal^2 - 1)
local sonic = bisect(0, fastest, function(u) return u^2 / (1 + u^2) > heat(u) / (3 * (1 + heat(u))) end)

local function wind(r)
  local u = bisect(sonic, fastest, function(u) return entropy(r, u) < entropy(radius, sonic) end)
  return { rho = density(r, u), ux = u, h = 1 + heat(u) }
end

return {
  grid = { geometry = "spherical", nx = param("cells", 128) },
  gas = { gamma = gamma },
  time = { stop = 8 },
  injection = {
    state = function(r)
      if r < radius then return { rho = 1, p = (gamma - 1) * (terminal - 1), rate = rate } end
    end,
  },
  initial = { rho = 1e-3 * rate, p = 1e-5 * rate },
  -- Errors count away from the sphere's sharp edge and from the outflow side.
  exact = function(r)
    if r > 0.5 and r < 0.9 then return wind(r) end
  end,
}
