"""Dates and times, however they are written, and rows that are out of order."""

from datetime import UTC, datetime, timedelta

import pytest

from dewscale import DewscaleError

START = datetime(2025, 3, 14, 23, 0)


def log(times, heading="Time"):
    return f"{heading};RH\n" + "".join(f"{time};{40 + n % 50}\n" for n, time in enumerate(times))


def every(minutes, count, start=START, form="%Y-%m-%d %H:%M"):
    return [(start + timedelta(minutes=minutes * n)).strftime(form) for n in range(count)]


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Time", "%Y-%m-%dT%H:%M:%S.000"),
        ("Time", "%Y/%m/%d %H:%M"),
        ("Time", "%d.%m.%Y %H.%M.%S"),
        ("Time", "%d/%m/%y %H:%M"),
        ("Time", "%y-%m-%d %H:%M"),
        ("Time", "%m/%d/%Y %I:%M:%S %p"),
        ("Time", "%m/%d/%y, %I:%M\u202f%p"),
        ("Time", "%d-%b-%y %H:%M"),
        ("Time", "%a, %B %d, %Y %H:%M"),
        ("Time", "%d. März %Y %H:%M"),
        ("Time", "%H:%M %d/%m/%Y"),
        ("Time", "%Y年%m月%d日 %H:%M"),
        ("Time", "%Y%m%dT%H%M%S"),
        ("Timestamp", "%Y%m%d%H%M"),
        ("", "%Y-%m-%d %H:%M"),
        ("Date;Time", "%d.%m.%Y;%H:%M:%S"),
        ("Time;Date", "%I:%M %p;%m/%d/%Y"),
        ("Date;Time", "%Y-%m-%d 00:00:00;%H:%M"),
        ("Date;Time", "%Y%m%d;%H%M"),
        ("Year;Month;Day;Hour;Minute", "%Y;%m;%d;%H;%M"),
        ("YY;MM;DD;hh;mm", "%y;%m;%d;%H;%M"),
        ("Year;DOY;HHMM", "%Y;%j;%H%M"),
    ],
)
def test_a_way_of_writing_the_time(read, heading, form):
    series = read(log(every(30, 5, form=form), heading))
    assert (series.start, series.elapsed_s.tolist()) == (START, [0, 1800, 3600, 5400, 7200])


@pytest.mark.parametrize(
    ("times", "start"),
    [
        ([1741993200, 1741996800], START.replace(tzinfo=UTC)),
        ([1741993200000, 1741996800000], START.replace(tzinfo=UTC)),
        (["45730,9583333333", "45731,0"], START),
        (["14/03/2025 23:00", "14/03/2025 24:00"], START),
        (["14/03/2025 23:00", "15/03/2025"], START),
        (["2025-03-15T00:00+01:00", "2025-03-15T02:00+02:00"], START.replace(tzinfo=UTC)),
        (["23:30", "00:30"], None),
    ],
)
def test_an_hour_apart(read, times, start):
    series = read(log(times))
    assert (series.start, series.elapsed_s.tolist()) == (start, [0, 3600])


@pytest.mark.parametrize("minutes", [30, 1440])
def test_day_and_month_that_cannot_be_told_apart_are_asked_about(read, psy, minutes):
    content = log(every(minutes, 4, datetime(2025, 2, 1), "%d/%m/%Y %H:%M;20"), "Time;Temp")
    with pytest.raises(DewscaleError, match="'01/02/2025 00:00' day first or month first"):
        read(content)
    assert read(content, dates="dmy").start == datetime(2025, 2, 1)
    assert read(content, dates="mdy").start == datetime(2025, 1, 2)
    assert read(content.replace("Time", "Time (dd/mm/yyyy)")).start == datetime(2025, 2, 1)
    assert psy(content).code == 0  # which has no use for the date


@pytest.mark.parametrize(
    ("form", "said"), [("%d/%m/%Y %H:%M", "day first"), ("%m/%d/%Y %H:%M", "month first")]
)
def test_readings_that_run_on_through_midnight_settle_the_order(read, form, said):
    series = read(log(every(60, 30, datetime(2025, 2, 1), form)))
    assert (series.start, series.elapsed_s[-1]) == (datetime(2025, 2, 1), 29 * 3600)
    assert said in series.notes[0]


def test_an_order_that_the_dates_do_not_fit_is_refused(read):
    with pytest.raises(DewscaleError, match="not a date in the order mdy"):
        read(log(every(30, 4, form="%d/%m/%Y %H:%M")), dates="mdy")


def test_the_newest_may_be_first(read):
    series = read(log(every(30, 3)[::-1]))
    assert (series.start, series.values["rh_pct"].tolist()) == (START, [42, 41, 40])


@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize(("day", "leap"), [(datetime(2025, 3, 30), 1), (datetime(2025, 10, 26), -1)])
def test_summer_time_makes_neither_a_gap_nor_a_repeat(read, minutes, day, leap):
    count = 180 // minutes
    series = read(log(every(minutes, count, day) + every(minutes, count, day + timedelta(hours=3 + leap))))
    assert series.elapsed_s.tolist() == [60 * minutes * n for n in range(2 * count)]


def test_a_typical_years_months_follow_each_other(read):
    series = read(log(["1999-01-31 23:00", "1999-01-31 24:00", "1987-02-01 01:00", "1987-02-01 02:00"]))
    assert series.elapsed_s.tolist() == [0, 3600, 7200, 10800]


def test_downloads_that_overlap_are_joined(read):
    lines = log(every(30, 40)).splitlines(keepends=True)
    series = read("".join(lines[:30] + lines[20:]))
    assert series.values["rh_pct"].tolist() == list(range(40, 80))


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (sorted(every(30, 20) * 2), "Line 3 has the time of an earlier row"),
        (every(30, 20) + every(30, 20, START + timedelta(minutes=7)), "goes back at line 22"),
        (every(60, 48, form="%Y-%m-%d %I:%M"), "AM and PM"),
        (["soon", "later"], "no column for the time"),
    ],
)
def test_times_that_make_no_single_record_are_refused(read, times, cause):
    with pytest.raises(DewscaleError, match=cause):
        read(log(times))


def test_a_row_with_a_broken_time_is_left_out_and_named(read):
    times = every(30, 20)
    times[4] = "2025-03-15 01:77"
    series = read(log(times))
    assert len(series.elapsed_s) == 19
    assert "first is at line 6" in series.notes[0]


def test_elapsed_time_serves_where_the_dates_are_in_doubt(read):
    series = read(log(["01/02/2025 10:00;0", "01/02/2025 10:00;20", "01/02/2025 10:00;40"], "Date;Time (s)"))
    assert (series.start, series.elapsed_s.tolist()) == (None, [0, 20, 40])


def test_sensors_that_take_turns_are_not_one_record(read):
    rows = [f"{time};{'AB'[n % 2]}" for n, time in enumerate(every(7, 20))]
    with pytest.raises(DewscaleError, match="mixes the rows of 'A' and 'B'"):
        read(log(rows, "Time;Sensor name"))
    assert (
        len(
            read(log(sorted(rows)[:1] + [row.replace("A", "B") for row in rows[1:]], "Time;Sensor")).elapsed_s
        )
        == 20
    )
