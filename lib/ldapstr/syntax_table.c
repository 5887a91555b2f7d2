#include "ldapstr/syntax_table.h"

#include "ldapstr/structured.h"

#define ROW(number, type_name, codec)                                                              \
    LDAP_SYNTAX_ROW(LDAP_SYNTAX_OID(number), type_name, ldapstr_decode_##codec,                    \
                    ldapstr_encode_##codec)
#define READ_ONLY_ROW(number, type_name, codec)                                                    \
    LDAP_SYNTAX_ROW(LDAP_SYNTAX_OID(number), type_name, ldapstr_decode_##codec, NULL)
#define ROW_AT(oid, type_name, codec)                                                              \
    LDAP_SYNTAX_ROW(oid, type_name, ldapstr_decode_##codec, ldapstr_encode_##codec)

struct syntax_row ldap_string_syntaxes[] = {
    READ_ONLY_ROW(3, "AttributeTypeDescription", attribute_type),
    ROW(4, "OCTET STRING", octets),
    ROW(5, "BinaryValue", octets),
    ROW(6, "BIT STRING", bits),
    ROW(7, "BOOLEAN", word),
    ROW(11, "CountryString", text),
    ROW(12, "DistinguishedName", name),
    ROW(14, "PreferredDeliveryMethod", delivery_method),
    ROW(15, "DirectoryString", text),
    READ_ONLY_ROW(16, "DITContentRuleDescription", content_rule),
    READ_ONLY_ROW(17, "DITStructureRuleDescription", structure_rule),
    READ_ONLY_ROW(18, "DLSubmitPermission", submit_permission),
    READ_ONLY_ROW(21, "EnhancedGuide", enhanced_guide),
    ROW(22, "FacsimileTelephoneNumber", fax_number),
    READ_ONLY_ROW(23, "Fax", fax_image),
    ROW(24, "GeneralizedTime", time),
    READ_ONLY_ROW(25, "Guide", guide),
    ROW(26, "IA5String", text),
    ROW(27, "INTEGER", word),
    ROW(28, "OCTET STRING", octets),
    READ_ONLY_ROW(30, "MatchingRuleDescription", matching_rule),
    READ_ONLY_ROW(31, "MatchingRuleUseDescription", matching_rule_use),
    READ_ONLY_ROW(32, "MailPreferenceOption", mail_preference),
    ROW(33, "ORAddress", or_address),
    ROW(34, "NameAndOptionalUID", name_and_uid),
    READ_ONLY_ROW(35, "NameFormDescription", name_form),
    ROW(36, "NumericString", text),
    READ_ONLY_ROW(37, "ObjectClassDescription", object_class),
    ROW(38, "OBJECT IDENTIFIER", oid),
    ROW(39, "OtherMailbox", other_mailbox),
    ROW(40, "OCTET STRING", octets),
    ROW(41, "PostalAddress", postal_address),
    READ_ONLY_ROW(42, "ProtocolInformation", protocol_information),
    ROW(43, "PresentationAddress", presentation_address),
    ROW(44, "PrintableString", text),
    ROW(50, "TelephoneNumber", text),
    READ_ONLY_ROW(51, "TeletexTerminalIdentifier", teletex_terminal),
    ROW(52, "TelexNumber", telex_number),
    ROW(53, "UTCTime", time),
    READ_ONLY_ROW(54, "LDAPSyntaxDescription", ldap_syntax),
    ROW_AT("1.2.36.79672281.1.5.0", "RelativeDistinguishedName", name),
    ROW_AT("1.3.6.1.1.16.1", "UUID", uuid),
    ROW_AT(NAME_SYNTAX_OID, "DistinguishedName", name),
};

const size_t ldap_string_syntax_count = COUNT_OF(ldap_string_syntaxes);
