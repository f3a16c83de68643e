import pytest

from tests.support.net_simulated import ALERT, COMMAND, MQTT, connected, message, networked, report, until
from tests.support.worlds import STEPPER, happen, log, restart, tilt, travel, wait_for

OBEYING = "mqtt.commands=true"
LISTENING = f"mqtt.alert_topic={ALERT}", "mqtt.alert_minutes=1", "wind.calm_minutes=0.2"
QUIET_SECONDS, CALM_SECONDS = 60, 14


def order(world, line, seconds=0.5):
    world.broker.tell(COMMAND, line, seconds)
    return world.broker.heard("reply")[-1]


def test_commands_are_off_until_the_config_allows_them():
    with connected() as world:
        world.broker.tell(COMMAND, "stow", 2)
        assert COMMAND not in world.broker.subscribed and world.state == "tracking"


def test_stow_resume_and_status():
    with connected(OBEYING) as world:
        assert order(world, "stow", 5)["ok"] and tilt(world) < 0.2
        assert order(world, "resume", 5)["ok"] and tilt(world) > 40
        states = len(world.broker.heard("state"))
        assert order(world, "status", 1.5)["ok"] and len(world.broker.heard("state")) == states + 1


def test_a_retained_command_is_not_run_at_any_connection():
    with networked(*MQTT, OBEYING) as world:
        world.broker.retained[COMMAND] = "stow"
        until(world, "mqtt", "connected")
        world.broker.close()
        world.run(10)
        assert world.broker.subscribed.count(COMMAND) == 2 and world.state == "tracking"


def test_nothing_from_the_network_moves_it_in_an_emergency_stop_or_clears_one():
    with connected(OBEYING, *LISTENING, preset=STEPPER) as world:
        happen(world, "estop", 1)
        world.run(2)
        before = travel(world)
        for line in (
            "clear",
            "goto 0 0",
            "jog tilt 5",
            "home",
            "position tilt 0",
            "time 1800000000",
            "probe",
        ):
            assert order(world, line)["error"] == "not allowed over the network"
        assert not order(world, "stow")["ok"] and order(world, "resume")["state"] == "estop"
        world.broker.tell(ALERT, "on", 5)
        assert world.state == "estop" and travel(world) == before


def test_no_command_outranks_wind_or_the_limits():
    with connected(OBEYING, "secondary.max=50", preset=STEPPER) as world:
        order(world, "mode fixed 90", 20)
        assert tilt(world) == pytest.approx(50, abs=0.1)
        happen(world, "wind", 60, speed=25)
        world.run(3)
        for line in ("stop", "resume", "stow snow"):
            assert order(world, line)["state"] == "wind"
        world.run(7)
        assert tilt(world) < 3  # so the stow never paused
        world.settle()
        assert tilt(world) < 0.1


def test_a_flood_of_commands_neither_wears_the_flash_nor_shuts_out_a_stow():
    with connected(OBEYING) as world:
        writes = world.flash_writes
        for _ in range(100):
            for line in ("mode noon", "stop", "mode track", "resume"):
                reply = order(world, line, 0.25)
        assert "too many commands" in reply["error"]
        assert world.flash_writes - writes < 100
        assert order(world, "stow", 5)["ok"] and tilt(world) < 0.2
        assert order(world, "stow", 25)["ok"]
        assert order(world, "resume")["ok"] and not order(world, "mode noon")["ok"]


def test_a_repeated_command_costs_nothing_but_a_repeated_stop_still_stops():
    with connected(OBEYING) as world:
        order(world, "stop", 2)
        writes = world.flash_writes
        assert all(order(world, "stop", 0.2)["ok"] for _ in range(40)) and world.flash_writes == writes
        world.ask("goto 90 -90")
        order(world, "stop", 1)
        assert not world.ask("status")["moving"] and world.angles[1] > 0
        assert order(world, "resume")["ok"]


def test_a_gust_stows_in_time_in_a_flood_of_commands():
    with connected(OBEYING, preset=STEPPER) as world:
        before = tilt(world)
        happen(world, "wind", 60, speed=25)
        wait_for(world, lambda: world.state == "wind", 0.01)
        world.broker.give((message(COMMAND, "stop") + message(COMMAND, "resume")) * 500)
        world.run(1.5)
        assert tilt(world) < before - 1 and world.broker.unread


def test_an_alert_stows_and_the_calm_time_follows_its_end():
    with connected(*LISTENING) as world:
        for rubbish in ("maybe", "25", '{"wind": true}'):
            world.broker.tell(ALERT, rubbish)
        assert world.state == "tracking"
        world.broker.tell(ALERT, "ON", 5)
        assert tilt(world) < 0.2 and world.broker.heard("state")[-1]["alert"] == "on"
        world.broker.tell(ALERT, "off", 10)
        assert world.state == "wind"
        world.run(4)
        assert world.state == "tracking"


def test_an_alert_that_ends_at_once_still_stows():
    with connected(*LISTENING) as world:
        world.broker.give(message(ALERT, "1") + message(ALERT, "0"))
        world.run(5)
        assert tilt(world) < 0.2


def test_with_alert_speed_a_number_is_a_wind_speed():
    with connected(*LISTENING, "mqtt.alert_speed=15") as world:
        for payload in ("1", "14.9", "nan", "inf"):
            world.broker.tell(ALERT, payload)
        assert world.state == "tracking"
        world.broker.tell(ALERT, "15.0")
        world.broker.tell(ALERT, "-1", CALM_SECONDS)
        assert world.state == "wind"


@pytest.mark.parametrize(
    ("policy", "last_word", "state"),
    [
        ("stow", "off", "wind"),
        ("keep", "off", "tracking"),
        ("keep", "on", "wind"),
        ("release", "on", "tracking"),
    ],
)
def test_a_feed_that_goes_quiet(policy, last_word, state):
    with connected(*LISTENING, f"mqtt.alert_quiet={policy}") as world:
        world.broker.tell(ALERT, last_word, QUIET_SECONDS - 2)
        assert report(world, "alert") == last_word
        world.broker.tell(ALERT, "unavailable", 4 + CALM_SECONDS)
        assert world.state == state and "alert quiet" in log(world)
        world.broker.tell(ALERT, "off", CALM_SECONDS)
        assert world.state == "tracking"


def test_the_feed_is_quiet_when_wifi_never_comes_and_still_is_after_a_restart():
    with networked(*MQTT, *LISTENING) as world:
        world.lan.in_range = False
        world.run(QUIET_SECONDS + 15)
        assert tilt(world) < 0.2
        restart(world)
        world.run(2 * CALM_SECONDS)
        assert world.state == "wind"


def test_a_retained_alert_stows_but_a_retained_all_clear_is_no_sign_of_life():
    with networked(*MQTT, *LISTENING) as world:
        world.broker.retained[ALERT] = "on"
        world.run(15)
        assert world.state == "wind"
        for seconds, state in ((CALM_SECONDS + 5, "tracking"), (45, "wind"), (CALM_SECONDS + 10, "wind")):
            world.broker.retained[ALERT] = "off"
            world.broker.close()
            world.run(seconds)
            assert world.state == state and report(world, "mqtt") == "connected"
