"""Which route takes which of a channel's deliveries, and how fast. Each route has its own rate, for all workers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from math import ceil

from dispatch import config
from dispatch.channels.base import GATEWAY, TWILIO
from dispatch.models import Channel, ChannelSettings, RouteState

ANY_ROUTE = ""
LONGEST_PAUSE = 15  # seconds between tries, so that sending resumes soon after an outage
_CATCH_UP = timedelta(seconds=0.2)  # how much unused pace may be made up in one go
_TWILIO_REST = timedelta(seconds=30)  # how long the gateway goes first after Twilio has failed
_TRIAL_RATE = 1  # texts a second that Twilio is offered from a backlog meanwhile, to learn that it is back
_BACKLOG_SECONDS = 2  # the second route shares only what the first would not send within this time


@dataclass(frozen=True)
class Pace:
    state: str  # the name of the `RouteState` that says when it is next free
    route: str = ""
    rate: float = 0  # a second; 0 is no limit
    takes: tuple[str, ...] = ()  # deliveries that ask for one of these routes; empty for all
    leaves: int = 0  # how many of the most important it leaves to the first route


def state_name(channel: str, route: str) -> str:
    """Twilio has one rate for texts and one for calls, so those go by the channel's name."""
    return GATEWAY if route == GATEWAY else channel


def paces(channel: str, in_force: ChannelSettings, states: Mapping[str, RouteState], now: datetime) -> list[Pace]:
    if channel != Channel.SMS:
        return [Pace(channel, rate=in_force.calls_per_second if channel == Channel.VOICE else 0)]
    own_rate = in_force.gateway_per_second
    twilio = Pace(channel, TWILIO, in_force.sms_per_second)
    gateway = Pace(GATEWAY, GATEWAY, in_force.sms_per_second if own_rate is None else own_rate)
    if not in_force.gateway_url:
        return [twilio]
    if not config.has_twilio(in_force):
        return [gateway]
    gateway_works = not (GATEWAY in states and states[GATEWAY].failing)
    state = states.get(TWILIO)
    if gateway_works and state and state.failing and state.failed_at and now - state.failed_at < _TWILIO_REST:
        return _in_turn(gateway, replace(twilio, rate=min(twilio.rate or _TRIAL_RATE, _TRIAL_RATE)), share=True)
    return _in_turn(twilio, gateway, share=gateway_works and own_rate is not None)


def _in_turn(first: Pace, second: Pace, *, share: bool) -> list[Pace]:
    both = [replace(first, takes=(ANY_ROUTE, first.route)), replace(second, takes=(second.route,))]
    if share and first.rate:
        both.append(replace(second, takes=(ANY_ROUTE,), leaves=ceil(first.rate * _BACKLOG_SECONDS)))
    return both


def allowance(pace: Pace, state: RouteState, most: int, now: datetime) -> int:
    """How many may leave now."""
    unused = (now - _start(pace, state, now)).total_seconds()
    if unused < 0:
        return 0
    return min(most, int(unused * pace.rate) + 1) if pace.rate else most


def spend(pace: Pace, state: RouteState, count: int, now: datetime) -> None:
    if pace.rate and count:
        state.free_at = _start(pace, state, now) + timedelta(seconds=count / pace.rate)
        state.save()


def free_at(pace: Pace, state: RouteState | None, now: datetime) -> datetime | None:
    """A time that is further off than any pause was written before the clock stepped back, and does not count."""
    longest = timedelta(seconds=LONGEST_PAUSE + (1 / pace.rate if pace.rate else 0))
    return state.free_at if state and state.free_at and state.free_at - now <= longest else None


def _start(pace: Pace, state: RouteState, now: datetime) -> datetime:
    return max(free_at(pace, state, now) or now - _CATCH_UP, now - _CATCH_UP)
