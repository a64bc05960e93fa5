"""A coating's sd over a known substrate, against Crank's series with the coating as surface resistance."""

from pathlib import Path

import numpy as np
import pytest

from dewscale import DewscaleError
from dewscale._moisture import library
from dewscale._moisture.exports import material_files
from dewscale._moisture.fit import properties
from dewscale._moisture.sample import Sample
from tests.moisture import slabs

BOARD = (0.012, 8, 15)


def coated(sd_m, substrate, resistance=5e7):
    specimen = slabs.specimen(*BOARD, resistance=5e7 + sd_m / 2e-10)
    return properties.fit(
        specimen, Sample(BOARD[0], resistance=resistance, substrate=Path(substrate))
    ).material


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    path = tmp_path_factory.mktemp("bare") / "board.toml"
    material_files.write(properties.fit(slabs.specimen(*BOARD), Sample(BOARD[0], resistance=5e7)), path)
    return path


@pytest.mark.parametrize(("sd_m", "share"), [(0.03, 0.3), (2, 0.15)])
def test_a_coating_on_a_measured_board_is_found(bare, sd_m, share):
    material = coated(sd_m, bare)
    assert (material.status, material.cautions, material.mu) == ("ok", [], None)
    assert abs(material.coating_sd_m - sd_m) < material.coating_sd_u95 < share * sd_m


def test_no_coating_is_not_taken_for_one():
    material = coated(0, "plasterboard", None)
    assert material.status == "partial"
    assert material.coating_sd_m < material.coating_sd_u95
    assert len(material.cautions) == 2


def test_the_wrong_substrate_gives_no_result():
    material = coated(0.02, "concrete")
    assert (material.status, material.coating_sd_m) == ("withheld", None)
    assert "Check the substrate" in material.reason


def test_an_unknown_substrate_is_named():
    with pytest.raises(DewscaleError, match='did you mean "spruce"'):
        coated(0.1, "sprouce")


def test_an_export_of_the_second_release_keeps_its_intervals():
    board = library.load(str(Path(__file__).parents[1] / "formats" / "2" / "material.toml"))
    assert board.range_pct == (33, 75)
    assert board.sorbent.capacity(0.33, 0.75) == pytest.approx(15.1, abs=0.05)
    assert np.expm1(np.linalg.norm(board.doubts, axis=0)) == pytest.approx([0.64 / 15.1, 0.35 / 8], rel=0.01)
