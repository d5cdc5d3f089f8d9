"""Formats that are not read, known by their first bytes, and the way to convert each."""

import re

from hurstbreak.core.errors import InputError

FORMATS = "Give delimited text, JSON, an Excel workbook, Parquet, NetCDF, MATLAB or .npy."
_SNIFFED = 400


def _by_pandas(reader: str) -> str:
    return f'Convert it in Python with pandas.{reader}(FILE).to_csv("data.csv").'


def _by(package: str, function: str) -> str:
    return f"Load it with {function}, of the package {package}, and save it as CSV."


_UNPACK = "Unpack it first; zip, gzip, bzip2 and xz are read as they are."
_KNOWN = (
    (rb"[XAB]\n(\0\0\0[\2\3]|[23]\n\d{6}\n)", "an R object (.rds)",
     'Convert it in R with write.csv(readRDS(FILE), "data.csv").'),
    (rb"RD[XAB][23]\n", "an R workspace (.RData)",
     'Convert it in R with write.csv(get(load(FILE)[1]), "data.csv").'),
    (rb"MATLAB 7\.3", "a MATLAB file of version 7.3",
     "Save it again in MATLAB with save(FILE, '-v7')."),
    (rb"(0 {7}|\xffBIOSEMI)[^\n]{160}(\d\d\.\d\d\.\w\w){2}", "a biosignal recording (EDF or BDF)",
     _by("mne", "mne.io.read_raw(FILE).to_data_frame()")),
    (rb"<stata_dta>|[\x71-\x73][\1\2]\x01\0", "a Stata data set (.dta)", _by_pandas("read_stata")),
    (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB", "a SAS data set", _by_pandas("read_sas")),
    (rb"\$FL[23]@", "an SPSS data set (.sav)", _by_pandas("read_spss")),
    (rb"ARROW1\0|FEA1\0", "a Feather or Arrow file", _by_pandas("read_feather")),
    (rb"\x80[\2-\5][\x95c}\](]", "a Python pickle, which can run code when it is opened",
     "If you trust it, load it in Python and save it as CSV."),
    (rb"SQLite format 3\0", "an SQLite database",
     'Export a table with sqlite3 -header -csv FILE "select * from TABLE" > data.csv.'),
    (rb"GRIB...[\1\2]", "a GRIB file", "Convert it with cdo -f nc copy FILE data.nc."),
    (rb"\x0e\x03\x13\x01", "an HDF4 file", "Convert it to NetCDF with h4tonccf FILE."),
    (rb"SIMPLE  = {20}T", "a FITS file", _by("astropy", "astropy.table.Table.read")),
    (rb"RIFF....WAVE", "a WAV recording", _by("scipy", "scipy.io.wavfile.read")),
    (rb"\d{6}[DRQM][ \0][\w ]{12}[\7\10]|MS\x03", "a miniSEED record", _by("obspy", "obspy.read")),
    (rb"TDSm.\0", "a LabVIEW file (.tdms)", _by("npTDMS", "nptdms.TdmsFile.read")),
    (rb"ABF[ 2].{0,8}\0", "an Axon recording (.abf)", _by("pyabf", "pyabf.ABF")),
    (rb"[\x0c\x0e].{7}\.FIT", "an activity file (.fit)", _by("fitdecode", "fitdecode.FitReader")),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", _UNPACK),
    (rb"\x1f\x9d", "packed with compress (.Z)", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"%PDF", "a PDF document", FORMATS),
    (rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*", "a picture", FORMATS),
    (rb"(\xef\xbb\xbf)?\s*(?i:<!doctype html|<html)", "a web page, perhaps from a failed download",
     FORMATS),
    (rb"(\xef\xbb\xbf)?\s*(?i:<\?xml)", "XML", FORMATS),
)  # fmt: skip
_ANY = re.compile(
    b"|".join(b"(?P<f%d>%b)" % (i, each[0]) for i, each in enumerate(_KNOWN)), re.DOTALL
)


def refuse_foreign(data: bytes) -> None:
    if (found := _ANY.match(data[:_SNIFFED])) and found.lastgroup:
        _, name, remedy = _KNOWN[int(found.lastgroup[1:])]
        raise InputError(f"The file is {name}. {remedy}")
