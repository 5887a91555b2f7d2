"""The set-ups of docs/replication.md, between real servers."""

import re

import ldap
import ldap.cidict
import pytest

import pki
from harness import FOLDER, SUFFIX, TOP, component_filter
from holdings import (EMAIL_INDEX, INDEXED, SERIAL_ALIAS, Holdings, by_email, check_answers,
                      check_indexed_answers, entry, holders, wait_for_copy)
from indexing import (ALIAS_SCHEMA, MONITOR, OVERLAY, OVERLAY_DN, by_serial, counted, edit_config,
                      item, state, wait_for_indexes, wait_until)

BLOCKS = dict(re.findall(r"```\n# (.*?)\n(.*?)\n```", (TOP / "docs/replication.md").read_text(),
                         re.DOTALL))
MODULES = ["syncprov", "accesslog"]


def block(name, provider=None):
    text = BLOCKS[name].replace("/var/lib/ldap", FOLDER)
    return text.replace("ldap://provider.example.com", provider.uri) if provider else text


@pytest.fixture
def make_provider(make_slapd):
    def make(*more, is_gser_first=True):
        ours, theirs = [*INDEXED, f"gser-alias {SERIAL_ALIAS}"], [block("provider")]
        return make_slapd(modules=MODULES, schema=ALIAS_SCHEMA, database=[
            *(ours + theirs if is_gser_first else theirs + ours), *more, *MONITOR])
    return make


@pytest.fixture
def make_consumer(make_slapd):
    def make(syncrepl, lines=INDEXED, config="slapd.conf", **options):
        return make_slapd(config, database=[syncrepl, *lines, *MONITOR], populate=False, **options)
    return make


@pytest.mark.parametrize("is_delta", [False, True], ids=["plain", "delta"])
@pytest.mark.parametrize("mode", ["refreshAndPersist", "refreshOnly interval=00:00:00:01"])
def test_consumer_keeps_its_own_keys(make_provider, make_consumer, mode, is_delta):
    provider = make_provider(*[block("delta provider")] * is_delta, is_gser_first=is_delta)
    model = Holdings().write(provider.admin, 30)
    consumer = make_consumer("\n".join([
        block("consumer", provider).replace("refreshAndPersist", mode),
        *[block("delta consumer")] * is_delta]), log_level="sync")
    wait_for_copy(consumer, model)
    check_indexed_answers(consumer, model)

    wait_for_copy(consumer, model.write(provider.admin, 60))
    check_indexed_answers(consumer, model)

    consumer.stop()
    model.write(provider.admin, 60)
    wait_for_copy(consumer.start(), model)
    for server in provider, consumer:
        check_indexed_answers(server, model)
        assert "rebuilding" not in server.log
    assert ("syncrepl_message_to_op" in consumer.log) == is_delta
    if is_delta:
        assert "gserkey" not in provider.slapcat("-b", "cn=log").lower()


def test_consumers_with_other_indexes_or_none(make_provider, make_consumer):
    provider = make_provider()
    model = Holdings().write(provider.admin, 20)
    syncrepl = block("consumer", provider)
    other = make_consumer(syncrepl, [*OVERLAY, f"gser-index {EMAIL_INDEX}"])
    plain = make_consumer(syncrepl, [])
    stock = make_consumer(syncrepl, [], module=None)
    model.write(provider.admin, 60)
    for consumer in other, plain, stock:
        wait_for_copy(consumer, model)
        names = ["cn", "entryUUID", "entryCSN", "gserKey"]
        assert consumer.search("(cn=*)", names) == provider.search("(cn=*)", names)
    check_answers(other, model)
    check_answers(plain, model)
    assert [counted(other, filter)[1] for filter in (by_email(1), by_serial(1))] == [
        "Indexed", "Scanned"]


def test_provider_without_the_module(make_slapd, make_consumer):
    provider = make_slapd(module=None, modules=MODULES, database=block("provider"))
    consumer = make_consumer(block("consumer", provider))
    model = Holdings().write(provider.admin, 60)
    wait_for_copy(consumer, model)
    check_indexed_answers(consumer, model)


def test_two_providers(make_slapd):
    servers = [make_slapd(modules=MODULES, globals=f"serverID {n}", start=False) for n in (1, 2)]
    for server, peer in zip(servers, reversed(servers)):
        server.configure([block("consumer", peer), block("each provider"), block("provider"),
                          *INDEXED, *MONITOR])
    first, second = (server.start() for server in servers)
    first.add(SUFFIX, {"objectClass": "domain"})
    models = [Holdings(prefix="a").write(first.admin), Holdings(prefix="b")]
    wait_for_copy(second, models[0])
    # Each server goes on to change what the other wrote.
    for _ in range(3):
        for model, server in zip(models, servers):
            model.write(server.admin, 20)
            for replica in servers:
                wait_for_copy(replica, models[0] | models[1])
        models.reverse()
    for server in servers:
        check_indexed_answers(server, models[0] | models[1])


@pytest.mark.parametrize("is_gser_first", [True, False])
def test_consumer_selects_by_component(make_provider, make_consumer, config_form, is_gser_first):
    provider = make_provider(is_gser_first=is_gser_first)
    model = Holdings().write(provider.admin, 30)
    consumer = make_consumer(f"{block('consumer', provider)}\n{block('selection')}",
                             config=config_form)

    def check():
        selected = {dn: model[dn] for dn in holders(model, *range(10))}
        assert selected != model
        wait_for_copy(consumer, selected)
        check_indexed_answers(consumer, selected)

    check()
    model.write(provider.admin, 60)
    check()
    consumer.stop()
    model.write(provider.admin, 60)
    consumer.start()
    check()


def test_replicated_configuration(make_slapd):
    provider, consumer = (
        make_slapd("cn=config", modules=MODULES, globals=f"serverID {n}", start=False)
        for n in (1, 2))
    provider.configure([block("provider"), *OVERLAY, *MONITOR])
    consumer.configure([block("consumer", provider), block("provider"), *OVERLAY, *MONITOR])
    for server, lines in ((provider, "overlay syncprov"),
                          (consumer, block("config consumer", provider))):
        edit_config(server, "database config\n", f"database config\n{lines}\n")
    consumer.tool("slaptest", "-u")  # converts it first, so that the provider's entries are newer
    provider.start().add(SUFFIX, {"objectClass": "domain"})
    consumer.start()
    overlay_dn = OVERLAY_DN.replace("{0}", "{1}")

    provider.add("cn=badges,cn=schema,cn=config", {
        "objectClass": "olcSchemaConfig",
        "olcLdapSyntaxes": "( 1.3.6.1.4.1.32473.1.1 X-GSER-TYPE 'Badge' X-GSER-ASN1 "
                           "'Badge ::= SEQUENCE { id INTEGER, site UTF8String DEFAULT \"HQ\" }' )",
        "olcAttributeTypes": [
            "( 1.3.6.1.4.1.32473.2.1 NAME 'badge' EQUALITY directoryComponentsMatch "
            "SYNTAX 1.3.6.1.4.1.32473.1.1 )", "( 1.3.6.1.4.1.32473.2.2 NAME 'site' SUP name )"]})
    pki.store(provider, "a", {"badge": "{ id 1 }"})
    pki.store(provider, "b", {"badge": '{ id 2, site "Lab" }'})
    provider.modify(overlay_dn, (ldap.MOD_ADD, "olcGserIndex", "badge site caseIgnoreMatch"),
                    (ldap.MOD_ADD, "olcGserAlias", "site badge site"))
    at_headquarters = component_filter("badge", item("site", "caseIgnoreMatch", '"hq"'))
    wait_until(lambda: "olmGserIndex" in state(consumer) and has_entry(consumer, "b"),
               "the settings and entries")
    for _ in range(2):
        wait_for_indexes(consumer)
        assert counted(consumer, at_headquarters) == ({"a"}, "Indexed")
        assert counted(consumer, "(site=lab)") == ({"b"}, "Indexed")
        consumer.restart()

    provider.modify(overlay_dn, (ldap.MOD_DELETE, "olcGserIndex", None))
    wait_until(lambda: "olmGserIndex" not in state(consumer), "the index to go")
    assert counted(consumer, at_headquarters) == ({"a"}, "Scanned")


def has_entry(server, label):
    try:
        return bool(server.dns(f"(cn={label})"))
    except ldap.NO_SUCH_OBJECT:
        return False


@pytest.fixture
def make_proxy(make_slapd):
    return lambda provider, **options: make_slapd(
        backend=block("proxy", provider), modules=["back_ldap"], populate=False, **options)


def only_value(server, filter, attribute):
    """A proxy gives attribute names that it does not know in upper case."""
    (values,) = server.search(filter, [attribute]).values()
    return ldap.cidict.cidict(values)[attribute][0]


def test_proxy_with_the_module(make_provider, make_proxy):
    provider = make_provider()
    proxy = make_proxy(provider, schema=ALIAS_SCHEMA)
    model = Holdings().write(proxy.admin, 60)
    asked = check_answers(proxy, model)
    assert int(state(provider)["olmGserIndexed"][0]) == asked
    dn = proxy.add(f"cn=new,{SUFFIX}", entry(77))
    assert proxy.search("(certSerial=77)", ["certSerial"]) == {dn: {"certSerial": [b"77"]}}
    assert b"serialNumber 77," in only_value(proxy, "(cn=new)", "userCertificate;transfer-gser")


def test_proxy_without_the_module(make_provider, make_proxy):
    proxy = make_proxy(make_provider(), module=None)
    dn = proxy.add(f"cn=new,{SUFFIX}", entry(77))
    assert proxy.dns("(certSerial=77)") == {dn}
    assert only_value(proxy, "(cn=new)", "certSerial") == b"77"
    assert b"serialNumber 77," in only_value(proxy, "(cn=new)", "userCertificate;transfer-gser")
    assert proxy.dns(by_serial(77)) == set()
