"""A cohort stored as chunked zarr. Only writing a store imports zarr."""

from jumpseq.store.layout import is_store
from jumpseq.store.reading import open_cohort
from jumpseq.store.writing import StoreWriter, save_cohort, store_writer

__all__ = ["StoreWriter", "is_store", "open_cohort", "save_cohort", "store_writer"]
