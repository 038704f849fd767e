<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{# Sizes are in half-points and spaces in twips. A name in small letters is one of Word's own, which it translates. #}
{% set size = 20 if is_compact else 22 %}
{% set gap = 40 if is_compact else 90 %}
{% macro style(id, name, size, before, after, parent="Normal", keep=false, indent=0, align="", outline=none, bold=false, custom=false) %}
<w:style w:type="paragraph"{% if custom %} w:customStyle="1"{% endif %} w:styleId="{{ id }}">
<w:name w:val="{{ name }}"/><w:basedOn w:val="{{ parent }}"/>{% if keep %}<w:next w:val="BodyText"/>{% endif %}<w:qFormat/>
<w:pPr>
{% if keep %}<w:keepNext/><w:keepLines/>{% endif %}
<w:spacing w:before="{{ before }}" w:after="{{ after }}"/>
{% if indent %}<w:ind w:left="{{ indent }}"/>{% endif %}
{% if align %}<w:jc w:val="{{ align }}"/>{% endif %}
{% if outline is not none %}<w:outlineLvl w:val="{{ outline }}"/>{% endif %}
</w:pPr>
<w:rPr>{% if bold %}<w:b/>{% endif %}<w:sz w:val="{{ size }}"/></w:rPr>
</w:style>
{% endmacro %}
{% macro rules(sides, width) %}
{% for side in sides.split() %}<w:{{ side }} w:val="single" w:sz="{{ width }}" w:space="0" w:color="000000"/>{% endfor %}
{% endmacro %}
{% set padding %}<w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar>{% endset %}
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults>
<w:rPrDefault><w:rPr>
<w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman" w:eastAsia="Times New Roman" w:cs="Times New Roman"/>
<w:sz w:val="{{ size }}"/><w:lang w:val="{{ locale }}"/>
</w:rPr></w:rPrDefault>
<w:pPrDefault><w:pPr><w:widowControl/></w:pPr></w:pPrDefault>
</w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>
{{ style("BodyText", "Body Text", size, gap, gap) }}
{{ style("Heading1", "heading 1", 27 if is_compact else 32, 0, 80, keep=true, align="center", outline=0, bold=true) }}
{{ style("Heading2", "heading 2", size + (2 if is_compact else 4), 3 * gap, gap, keep=true, outline=1, bold=true) }}
{{ style("Heading3", "heading 3", size + 1, 2 * gap, gap, keep=true, outline=2, bold=true) }}
{{ style("Subtitle", "Subtitle", size + 2, 0, gap, keep=true, align="center") }}
{{ style("Caption", "caption", size - 2, 40, 2 * gap) }}
{{ style("Footer", "footer", 18, 0, 0) }}
{{ style("TableCaption", "Table Caption", size - 2, gap, 40, parent="Caption", keep=true, custom=true) }}
{{ style("Figure", "Figure", size, 2 * gap, 0, align="center", custom=true) }}
{{ style("Formula", "Formula", size, 70, 70, indent=330, custom=true) }}
{{ style("Option", "Option", size, 10, 10, indent=330, custom=true) }}
{{ style("Note", "Note", size - 3, 10, 10, custom=true) }}
{{ style("Total", "Total", size + 2, 0, gap, align="right", bold=true, custom=true) }}
{{ style("TableText", "Table Text", 20, 25, 25, custom=true) }}
{{ style("SmallTableText", "Small Table Text", 17, 10, 10, custom=true) }}
{{ style("Remark", "Remark", 15, 10, 0, custom=true) }}
{{ style("Answer", "Answer", size, 50, 20, custom=true) }}
{{ style("AfterTable", "After Table", 6, 0, 0, custom=true) }}
<w:style w:type="table" w:default="1" w:styleId="TableNormal">
<w:name w:val="Normal Table"/><w:tblPr>{{ padding }}</w:tblPr>
</w:style>
<w:style w:type="table" w:styleId="TableGrid">
<w:name w:val="Table Grid"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:tblBorders>{{ rules("top left bottom right insideH insideV", 4) }}</w:tblBorders>{{ padding }}</w:tblPr>
</w:style>
<w:style w:type="table" w:customStyle="1" w:styleId="BookTable">
<w:name w:val="Book Table"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:tblBorders>{{ rules("top bottom", 6) }}</w:tblBorders>{{ padding }}</w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr><w:tcBorders>{{ rules("bottom", 4) }}</w:tcBorders></w:tcPr></w:tblStylePr>
</w:style>
<w:style w:type="table" w:customStyle="1" w:styleId="Blanks">
<w:name w:val="Blanks"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:tblBorders>{{ rules("bottom", 4) }}</w:tblBorders>{{ padding }}</w:tblPr>
</w:style>
</w:styles>
