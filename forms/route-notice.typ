// 附件9 半自动闭塞发车进路通知书
#import "slip.typ": *

#print(() => (paper[
  #words("passed")

  #words("failed")
],))
