from diyabc.data.reading.options import named_files
from diyabc.data.reading.read import read_data_files


def read(folder, content, name="data", **options):
    """As a file without an ending, since none is needed."""
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_data_files(named_files(folder / name, **options))


def alleles(data):
    return [sample.alleles.tolist() for sample in data.samples]
