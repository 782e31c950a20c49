"""Outlet protection is not designed, so every outlet that may need it is named."""

from hydrogeo.criteria.rules import Rule
from hydrogeo.stages.structures.part import Part


def name_scour(part: Part, name: str, velocity_ms: float, lining: Rule | None = None) -> None:
    """`lining` is the limit of the channel that takes the flow, where that is known."""
    limit, speed = lining or part.rules.unlined_max_ms, part.words.speed
    if limit is None:
        return
    actual = f"The flow leaves it at {speed(velocity_ms)}"
    topic, need = "Outlet protection", "The ground at the outlet stands the velocity"
    if lining and velocity_ms <= lining.value:
        part.check(name, topic, need, part.rules.lining_source, True, actual)
        return
    part.skip(name, topic, need, part.rules.lining_source, f"{actual}. No apron is designed")
    if velocity_ms > limit.value:
        remedy = "Design outlet protection against scour, such as riprap or a dissipator."
        text = f"{actual}, over {speed(limit.value)} ({limit.source}). {remedy}"
        summary = f"The flow leaves faster than grass or gravel can stand. {remedy}"
        part.note_shared(name, "outlet_scour", text, summary)
