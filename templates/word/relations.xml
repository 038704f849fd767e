<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="styles" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/styles" Target="styles.xml"/>
<Relationship Id="settings" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/settings" Target="settings.xml"/>
{% for number in footers %}
<Relationship Id="footer{{ number }}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/footer" Target="footer{{ number }}.xml"/>
{% endfor %}
{% for name in pictures %}
<Relationship Id="{{ name }}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/image" Target="media/{{ name }}.png"/>
{% endfor %}
</Relationships>
