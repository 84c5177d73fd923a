"""Which courses can keep each other from being isolated."""

from collections import Counter

from ctt.core.task import Task
from ctt.exact.cliques import companions


class Neighbours:
    def __init__(self, task: Task) -> None:
        self.instance, self.weight = task.instance, task.formulation.weight
        courses = self.instance.courses
        self.taught = [index for index, course in enumerate(courses) if course.lectures]
        self.copies = Counter(
            tuple(sorted(index for index in curriculum.courses if courses[index].lectures))
            for curriculum in self.instance.curricula
        )
        self.curricula: dict[int, list[tuple[int, ...]]] = {course: [] for course in self.taught}
        for curriculum in self.copies:
            for course in curriculum:
                self.curricula[course].append(curriculum)
        self.rivals = self.instance.rivals
        self.others = companions(self.copies, len(courses))

    @property
    def pairs(self) -> int:
        return sum(others.bit_count() + 1 for others in self.others)
