"""A problem in the forms of the textbooks, each with the map back to the problem as it was stated."""

from ._canonical import CanonicalForm, canonical_form, inverse_projective_transform, projective_transform
from ._dual import DualForm, dual_form
from ._standard import StandardForm, standard_form

__all__ = [
    "CanonicalForm",
    "DualForm",
    "StandardForm",
    "canonical_form",
    "dual_form",
    "inverse_projective_transform",
    "projective_transform",
    "standard_form",
]
