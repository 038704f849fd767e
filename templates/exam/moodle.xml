<?xml version="1.0" encoding="UTF-8"?>
<quiz>
  <question type="category">
    <category>
      <text>$course$/top/{{ category }}</text>
    </category>
  </question>
{% for question in questions %}
  <question type="cloze">
    <name>
      <text>{{ question.name }}</text>
    </name>
    <questiontext format="html">
{# The text is HTML with every > of its own escaped, so nothing in it ends the CDATA. #}
      <text><![CDATA[{{ question.text | safe }}]]></text>
{% for image in question.images %}
      <file name="{{ image.name }}" path="/" encoding="base64">{{ image.base64 }}</file>
{% endfor %}
    </questiontext>
    <generalfeedback format="html">
      <text></text>
    </generalfeedback>
    <penalty>0</penalty>
    <hidden>0</hidden>
    <idnumber>{{ question.id }}</idnumber>
  </question>
{% endfor %}
</quiz>

