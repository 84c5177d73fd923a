"""The courses near to one, for the searches and proofs that free only a part."""

from ctt_validator import Instance


def surroundings(instance: Instance, course: int) -> list[set[int]]:
    """Ever wider sets of the courses that may stand in one's way."""
    mates = {course}.union(*(q.courses for q in instance.curricula if course in q.courses))
    barred = instance.courses[course].unsuitable_rooms
    lodgers = {
        k for k, each in enumerate(instance.courses) if barred and each.unsuitable_rooms >= barred
    }
    rivals = with_rivals(instance, {course})
    return [mates, rivals, rivals | lodgers, with_rivals(instance, rivals) | lodgers]


def with_rivals(instance: Instance, courses: set[int]) -> set[int]:
    return courses.union(*(g for g in instance.conflict_groups if not courses.isdisjoint(g)))
