"""Names that tell batches apart."""

from pathlib import Path

from ctt.experiments.config.schema import Config

_USUAL = {"formulation": "UD2", "seed": "seed=0", "repeats": "repeats=1"}


def batch_names(configs: list[Config]) -> list[str]:
    """What differs among them comes first, as tables cut a long name short."""
    settings = list(map(_settings, configs))
    keys = list(dict.fromkeys(key for each in settings for key in each))
    differing = [key for key in keys if len({each.get(key) for each in settings}) > 1]
    is_name_shared = len({config.tracking.name for config in configs}) < len(configs)
    names = []
    for config, own in zip(configs, settings, strict=True):
        first = [own[key] for key in differing if key in own]
        rest = [text for k, text in own.items() if k not in differing and text != _USUAL.get(k)]
        if name := config.tracking.name:
            names.append(" ".join([name, *first]) if is_name_shared else name)
        else:
            names.append(f"{' '.join(first)} ({' '.join(rest)})" if first else " ".join(rest))
    return names


def _settings(config: Config) -> dict[str, str]:
    instances = [Path(name).name for name in config.instances]
    more = f"+{len(instances) - 2}" if len(instances) > 2 else ""
    budget = config.budget.name
    return {
        "solver": config.solver.name,
        **({} if config.tuning.name == "none" else {"tuning": Path(config.tuning.name).name}),
        **{f"parameter {k}": f"{k}={v}" for k, v in config.fixed_parameters.items()},
        "family": ",".join(instances[:2]) + more or config.family.name,
        "formulation": config.formulation.upper(),
        "budget": budget if budget[:1].isdigit() else f"budget={budget}",
        "seed": f"seed={config.seed}",
        "repeats": f"repeats={config.repeats}",
    }
