"""The courses near to one, for the searches and proofs that free only a part."""

from ctt_validator import Instance


def surroundings(instance: Instance, course: int) -> list[set[int]]:
    """Ever wider sets of the courses that may stand in this course's way."""
    same_curricula = {course}.union(*(q.courses for q in instance.curricula if course in q.courses))
    unsuitable = instance.courses[course].unsuitable_rooms
    same_rooms = {
        k
        for k, each in enumerate(instance.courses)
        if unsuitable and each.unsuitable_rooms >= unsuitable
    }
    rivals = with_rivals(instance, {course})
    return [same_curricula, rivals, rivals | same_rooms, with_rivals(instance, rivals) | same_rooms]


def with_rivals(instance: Instance, courses: set[int]) -> set[int]:
    return courses.union(*(g for g in instance.conflict_groups if not courses.isdisjoint(g)))
