from tests.studies import build, write_study


def test_capturing_far_more_than_is_emitted_is_warned_of(db, tmp_path, caplog):
    build(db, write_study(tmp_path, {"capture.total_mtpa": [6, 24]}))  # the sources emit 6 + 2 + 4
    assert "emit only" not in caplog.text
    build(db, write_study(tmp_path, {"capture.total_mtpa": [25, 6]}))
    assert "capture 25 Mt/y in 2030, but emit only 12 Mt/y" in caplog.text
