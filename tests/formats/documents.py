"""Builds the text of small instances."""

XY = '<var id="x"> 0..2 </var> <var id="y"> 0..2 </var>'
ROW = '<array id="x" size="[5]"> 0..2 </array>'


def document(variables=XY, constraints="", rest=""):
    kind = "COP" if "imize" in rest else "CSP"
    return (
        f'<instance format="XCSP3" type="{kind}">\n<variables> {variables} </variables>\n'
        f"<constraints> {constraints} </constraints>\n{rest}</instance>"
    )


def element(opening, *content, **parts):
    """`element("sum", list="x y")`. A part's trailing _ is dropped."""
    inner = [*content, *(element(tag.rstrip("_"), text) for tag, text in parts.items())]
    return f"<{opening}> {' '.join(inner)} </{opening.split()[0]}>"


def grouped(template, *arguments):
    return element("group", template, *(element("args", each) for each in arguments))


def extension(scope, tuples, tag="supports"):
    return element("extension", list=scope, **{tag: tuples})


def group(test, *arguments):
    return grouped(element("intension", test), *arguments)


def old_document(constraints="", definitions="", domain="0..2", names="a b c", kind="CSP"):
    """XCSP 2.1, with a line for each section, and every declared count wrong."""
    variables = " ".join(f'<variable name="{name}" domain="D"/>' for name in names.split())
    return f"""<instance> <presentation format="XCSP 2.1" type="{kind}"> Any text. </presentation>
<domains nbDomains="7"> <domain name="D" nbValues="7"> {domain} </domain> </domains>
<variables nbVariables="7"> {variables} </variables>
{definitions}
<constraints nbConstraints="7"> {constraints} </constraints> </instance>"""
