-- An ultrarelativistic blast wave slows down in a uniform medium, on a logarithmic grid.
-- It starts from the similarity solution of Blandford and McKee (1976), which holds to order 1 / lorentz^2.
local lorentz = param("lorentz", 10)  -- of the shock, at t = 1

-- The state, and the similarity variable chi, which is 1 at the shock and grows inwards.
local function blast(r, t)
  local shock2 = lorentz^2 / t^3
  local chi = (1 + 8 * shock2) * (1 - r / t)
  if chi < 1 then return { rho = 1, p = 1e-5 }, chi end
  local u = sqrt(shock2 / (2 * chi))  -- their Lorentz factor, read as a four-velocity so that it may fall below 1
  return { rho = 2 * shock2 * chi^(-7/4) / hypot(1, u), ux = u, p = 2/3 * shock2 * chi^(-17/12) }, chi
end

return {
  -- The shell is only r / (8 lorentz^2) thick: 17 cells at the start.
  grid = { geometry = "spherical", x = {0.9, 1.41}, nx = param("cells", 6000), x_spacing = "log" },
  gas = { gamma = 4/3 },
  boundary = "reflect",
  time = { start = 1, stop = 1.4 },
  initial = function(r) return (blast(r, 1)) end,
  -- Errors count in the shell, where the gas is fast.
  exact = function(r, _, t)
    local state, chi = blast(r, t)
    if chi >= 1 and chi < 4 then return state end
  end,
}
