import logging

from infraccs.cli.terminal import showing_progress


def test_progress_is_logged_only_while_it_is_shown(caplog):
    logger = logging.getLogger("infraccs.runtime.progress")
    with showing_progress(spinner=False):
        logger.info("during")
    logger.info("after")
    assert caplog.messages == ["during"]
