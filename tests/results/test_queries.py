import pytest

from infraccs import InputError, query


def test_parameters_and_percent_signs(url):
    assert query("select '100%' as a") == [{"a": "100%"}]
    assert query("select %s as a", ["'; --"]) == [{"a": "'; --"}]
    assert query("select %(n)s + 1 as a", {"n": 1}) == [{"a": 2}]


def test_repeated_column_names_lose_nothing(url):
    assert query("select 1 as a, 2 as a, 3 as a_2") == [{"a": 1, "a_3": 2, "a_2": 3}]


def test_geometry_comes_as_wkt_and_a_curve_as_postgis_gives_it(url):
    [row] = query("select ST_Point(1.5, 2, 4326) as point, 'CIRCULARSTRING(0 0, 1 1, 2 0)'::geometry as curve")
    assert row["point"] == "POINT (1.5 2)"
    assert query("select ST_AsText(%s::geometry) as t", [row["curve"]]) == [{"t": "CIRCULARSTRING(0 0,1 1,2 0)"}]


def test_several_statements_are_one_transaction_and_the_last_answers(url):
    assert query("create table public.t as select 1 as n; select n from public.t") == [{"n": 1}]
    for statements in ("delete from public.t; select 1 / 0", "begin; delete from public.t"):
        with pytest.raises(InputError):
            query(statements)
    assert query("table public.t") == [{"n": 1}]


@pytest.mark.parametrize(
    ("text", "message"),
    [("biulds", "Did you mean .?builds"), ("select nope", '"nope"'), ("copy (select 1) to stdout", "--format csv")],
)
def test_a_bad_query_says_why(url, text, message):
    with pytest.raises(InputError, match=message):
        query(text)


@pytest.mark.parametrize("word", ["vacuum", " ANALYZE\n", "checkpoint"])
def test_a_statement_of_one_word_is_sql(url, word):
    assert query(word) == []


def test_an_analysts_table_lands_in_public_from_any_client(url, db):
    db.execute("create table from_psql ()")
    # PostgreSQL's own default, as on a server that we did not set up.
    db.execute(f'alter database {db.info.dbname} set search_path = "$user", public')
    query("create table from_us ()")
    found = query("select schemaname from pg_tables where tablename in ('from_psql', 'from_us')")
    assert found == [{"schemaname": "public"}] * 2
