"""Slips around the third axis and the third velocity."""

import json
from pathlib import Path

import pytest


def check(rapidity, text):
    Path("case.lua").write_text(text)
    return rapidity("check", "case.lua", "--json", "--backend", "cpu", "--threads", "1")


@pytest.mark.parametrize(("member", "third"), [("vy = vz", False), ("vz = vz", True), ("['vz'] = vz", True)])
def test_a_variable_named_vz_is_no_third_velocity(rapidity, member, third):
    done = check(
        rapidity,
        f"""local vz = param("vz", 0.5)
        local function gas() return {{ rho = 1, p = 1, {member} }} end
        return {{ grid = {{ nx = 8 }}, time = {{ stop = 1 }}, initial = gas,
                  boundary = {{ x_min = function(x, y, t) return gas() end }} }}""",
    )
    assert json.loads(done.stdout)["settings"]["vz"] == str(third).lower()


@pytest.mark.parametrize(("count", "warned"), [("", True), ("nz = 0", False), ("nz = 4", False)])
def test_a_forgotten_nz_is_named(rapidity, count, warned):
    done = check(
        rapidity,
        f"""return {{ grid = {{ nx = 8, ny = 8, z = {{0, 2}}, {count} }}, time = {{ stop = 1 }},
                      initial = {{ rho = 1, p = 1 }} }}""",
    )
    assert ("grid.nz is missing" in done.stdout + done.stderr) is warned


@pytest.mark.parametrize(("first", "warned"), [("local phase = 2 * t", True), ("", False)])
def test_a_wall_that_is_sampled_whole_is_named(rapidity, first, warned):
    done = check(
        rapidity,
        f"""local function nozzle(x, y, z, t)
          {first}
          if x > 0.1 then return "reflect" end
          return {{ rho = 1 + t, p = 1 }}
        end
        return {{ grid = {{ nx = 64, ny = 64, nz = 3 }}, time = {{ stop = 1 }},
                  initial = {{ rho = 1, p = 1 }}, boundary = {{ z_min = nozzle }} }}""",
    )
    assert ("all of that side is sampled" in done.stdout + done.stderr) is warned
