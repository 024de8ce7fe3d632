<!-- For the native compiler. The listener speaks only HTTP/1, and saying so here leaves HTTP/2 and HTTP/3 out of the binary. -->
<linker>
  <assembly fullname="Microsoft.AspNetCore.Server.Kestrel.Core">
    <type fullname="Microsoft.AspNetCore.Server.Kestrel.Core.Internal.HttpConnection">
      <method signature="Microsoft.AspNetCore.Server.Kestrel.Core.HttpProtocols SelectProtocol()" body="stub" value="1" />
    </type>
  </assembly>
</linker>
