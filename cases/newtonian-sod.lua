-- Sod's shock tube, at a thousandth of the speed of light.
-- After Sod (1978). The thermal energy is a millionth of the rest mass.
return {
  grid = { nx = 500 },
  gas = { gamma = 1.4 },
  time = { stop = 200 },
  initial = {
    left = { rho = 1, p = 1e-6 },
    right = { rho = 0.125, p = 1e-7 },
  },
}
