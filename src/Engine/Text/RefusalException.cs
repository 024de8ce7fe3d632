namespace DxNode.Engine.Text;

/// <summary>The node will not do what it was asked. The message is for the person who asked, and names the cause.</summary>
public class RefusalException(string message) : Exception(message);
