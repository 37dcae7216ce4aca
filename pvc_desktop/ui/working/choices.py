"""The library's clauses and series, as the choices of a list."""

from pvc_desktop.pricing.library import Library


def clause_choices(library: Library, prompt: str = "") -> dict[str, str]:
    titles = {clause.id: clause.title + (" (own)" if clause.own else "") for clause in library.clauses.values()}
    return {"": prompt, **titles} if prompt else titles


def series_choices(library: Library, prompt: str = "") -> dict[str, str]:
    titles = dict(sorted(((s.id, s.title) for s in library.series.values()), key=lambda pair: pair[1].casefold()))
    return {"": prompt, **titles} if prompt else titles
